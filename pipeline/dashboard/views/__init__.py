"""One module for each view, whose `page` turns an address into the view's content."""
