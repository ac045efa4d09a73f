"""Planning one frame: packets that are sent once, in as short a time as possible."""
