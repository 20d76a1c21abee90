"""The browser viewer and editor. See docs/studio.md."""
