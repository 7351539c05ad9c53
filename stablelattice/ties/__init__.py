"""A market as submitted goes in; a strict one comes out, or a verdict that holds under ties."""
