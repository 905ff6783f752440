"""Private: runs the engine's stages over input of any size, on one process or on many."""
