//! Sharded graphs on disk: building, the manifest, reading.
