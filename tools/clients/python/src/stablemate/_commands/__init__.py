"""The console commands. They import their extras late, so that a missing one is explained."""
