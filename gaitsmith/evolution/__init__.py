"""Episodes, tasks, optimisers, workers and the run directory."""
