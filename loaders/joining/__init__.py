"""The tables of the sides, their quotas and any priority go in; one `Draft` comes out."""
