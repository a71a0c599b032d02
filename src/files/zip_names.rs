//! The encodings of the names in a zip archive.

/// The upper half of code page 437.
const CODE_PAGE_437: &str = "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐\
    └┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u{a0}";

/// The format has code page 437 unless a flag says UTF-8. Many writers leave the flag off, and text in
/// that page is hardly ever valid UTF-8, so the bytes decide. `unicode` is Info-ZIP's extra field.
pub(super) fn decode_name(bytes: &[u8], unicode: Option<&[u8]>) -> String {
    // The field has a version, and the checksum of the name that it stands for.
    let checksum = crc32fast::hash(bytes).to_le_bytes();
    let stated = unicode.and_then(|field| field.strip_prefix(&[1])?.strip_prefix(&checksum));
    if let Ok(name) = str::from_utf8(stated.filter(|name| !name.is_empty()).unwrap_or(bytes)) {
        return name.into();
    }
    let letter = |&byte: &u8| {
        byte.checked_sub(128).and_then(|at| CODE_PAGE_437.chars().nth(at.into())).unwrap_or(byte.into())
    };
    bytes.iter().map(letter).collect()
}
