"""An open market and an address go in; the content of one view comes out of its `page`."""
