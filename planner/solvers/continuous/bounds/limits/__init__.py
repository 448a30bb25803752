"""What acceleration, turning and ranges add to the bounds. It is all numpy, so none compiles."""
