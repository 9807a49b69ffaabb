"""Life data in, numbers out: no files, no figures, and no sentences but its errors."""
