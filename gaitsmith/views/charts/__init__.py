"""The cards of the report and of a study, as HTML and SVG."""
