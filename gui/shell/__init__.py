"""The main window, and what it offers to every feature: commands, notices and dialogs."""
