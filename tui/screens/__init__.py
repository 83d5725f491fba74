"""The screens, and the dialogs that they share."""
