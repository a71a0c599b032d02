//! What can be told from a web address alone.

use crate::table::Body;

/// The host of a web address, with its port unless that is the usual one.
pub(super) fn host_of(address: &str) -> Option<&str> {
    let (scheme, rest) = address.split_once(':')?;
    let is_web = scheme.eq_ignore_ascii_case("https") || scheme.eq_ignore_ascii_case("http");
    let host = rest.strip_prefix("//").filter(|_| is_web)?.split(['/', '?']).next()?.rsplit('@').next()?;
    Some(host.strip_suffix(":443").or(host.strip_suffix(":80")).unwrap_or(host))
}

/// Whether most rows have an address in this column.
pub(crate) fn has_addresses(body: Body<'_>, column: usize) -> bool {
    let count = body.column(column).filter(|cell| host_of(cell).is_some()).count();
    count > 0 && 2 * count >= body.0.len()
}

/// Whether an address is that of a file which refers to others without being a page.
pub(super) fn is_asset(address: &str) -> bool {
    ends_in(address, &["css", "js", "mjs", "xml", "gz", "json", "svg", "pdf", "webmanifest"])
}

/// Whether an address is that of a file which pages embed.
pub(super) fn is_embedded(address: &str) -> bool {
    ends_in(
        address,
        &["css", "js", "mjs", "png", "jpg", "jpeg", "gif", "webp", "avif", "svg", "ico", "woff", "woff2"],
    )
}

fn ends_in(address: &str, extensions: &[&str]) -> bool {
    let own = address.split('?').next().and_then(|path| path.rsplit_once('.')).map_or("", |(_, end)| end);
    extensions.iter().any(|extension| own.eq_ignore_ascii_case(extension))
        && host_of(address).is_some_and(|host| !address.ends_with(host))
}
