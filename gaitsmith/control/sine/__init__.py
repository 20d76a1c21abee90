"""`sine`: a sinusoid for each joint, with Braga's genes or Krčah's."""
