"""What every stage shares: the options that come in, and the draft and report that go out."""
