//! From the bytes of a file to its text.

pub struct Decoded {
    /// With no byte order mark, and `\n` for every kind of line end.
    pub text: String,
    /// The name of the legacy encoding, if one had to be guessed.
    pub guessed: Option<&'static str>,
}

/// Honours a byte order mark, a `:- encoding(...)` directive and `declared`. An error names the cause.
pub fn decode(bytes: Vec<u8>, declared: Option<&str>) -> Result<Decoded, String> {
    todo!()
}
