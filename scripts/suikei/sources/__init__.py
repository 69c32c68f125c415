"""One reader for each publisher's layout. Knows nothing of demography."""
