"""What the tests of the web page share. The benchmark uses `browser` and `page` too."""
