"""What is being edited, kept on disk after every change."""
