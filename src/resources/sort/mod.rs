//! External sorting within a memory share.
