"""Set-point limits, the spring-damper law and the servo library."""
