"""`cpg`: coupled oscillators that place the feet."""
