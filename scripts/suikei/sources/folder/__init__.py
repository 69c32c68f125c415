"""From a folder of downloads, whose names mean nothing, to the inputs of a projection."""
