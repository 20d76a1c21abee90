"""`neural_cpg`: Price's circuit."""
