//! Hosts in their normal form: in lower case, and international names in Punycode.

use unicode_normalization::UnicodeNormalization;

use super::escapes::unescape;

/// No part of a name in the DNS is longer.
const LONGEST_PART: usize = 63;

/// What tells one site from another: the host, with its port unless that is a usual one.
pub(crate) fn plain_host(authority: &str) -> String {
    let authority = authority.rsplit_once('@').map_or(authority, |(_, host)| host);
    let mut host = String::new();
    push_normal_authority(&mut host, authority.strip_suffix(":80").unwrap_or(authority), "443");
    host
}

pub(super) fn push_normal_authority(text: &mut String, authority: &str, usual_port: &str) {
    let (user, rest) = authority.split_at(authority.rfind('@').map_or(0, |at| at + 1));
    let (host, port) = match rest.rsplit_once(':') {
        Some((host, port)) if port.bytes().all(|byte| byte.is_ascii_digit()) => (host, port),
        _ => (rest, ""),
    };
    text.push_str(user);
    push_host(text, &unescape(host));
    let port = port.trim_start_matches('0');
    if !port.is_empty() && port != usual_port {
        text.push(':');
        text.push_str(port);
    }
}

/// NFKC and lower case are what IDNA's tables do to all but a few rare characters.
fn push_host(text: &mut String, host: &str) {
    if host.is_ascii() {
        return text.extend(host.chars().map(|c| c.to_ascii_lowercase()));
    }
    let folded: String = host.nfkc().flat_map(char::to_lowercase).collect();
    let spell = |part: &str| match part.is_ascii() || part.chars().count() > LONGEST_PART {
        true => part.to_string(),
        false => format!("xn--{}", punycode(part)),
    };
    text.push_str(&folded.split(['.', '。']).map(spell).collect::<Vec<_>>().join("."));
}

// The parameters of RFC 3492.
const BASE: u32 = 36;
const LEAST_THRESHOLD: u32 = 1;
const MOST_THRESHOLD: u32 = 26;
const SKEW: u32 = 38;
const DAMP: u32 = 700;
const FIRST_BIAS: u32 = 72;

/// The encoding of RFC 3492, section 6.3. Nothing overflows within [`LONGEST_PART`].
fn punycode(part: &str) -> String {
    let points = || part.chars().map(u32::from);
    let mut text: String = part.chars().filter(char::is_ascii).collect();
    let basic = text.len() as u32;
    if basic > 0 {
        text.push('-');
    }
    let mut handled = basic;
    let mut current = 0x80;
    let mut delta = 0;
    let mut bias = FIRST_BIAS;
    while let Some(next) = points().filter(|&point| point >= current).min() {
        delta += (next - current) * (handled + 1);
        for point in points() {
            delta += u32::from(point < next);
            if point == next {
                push_number(&mut text, delta, bias);
                bias = adapted_bias(delta, handled + 1, handled == basic);
                delta = 0;
                handled += 1;
            }
        }
        delta += 1;
        current = next + 1;
    }
    text
}

fn push_number(text: &mut String, mut number: u32, bias: u32) {
    let digit = |value: u32| char::from(b"abcdefghijklmnopqrstuvwxyz0123456789"[value as usize]);
    for place in (BASE..).step_by(BASE as usize) {
        let threshold = place.saturating_sub(bias).clamp(LEAST_THRESHOLD, MOST_THRESHOLD);
        if number < threshold {
            break;
        }
        text.push(digit(threshold + (number - threshold) % (BASE - threshold)));
        number = (number - threshold) / (BASE - threshold);
    }
    text.push(digit(number));
}

fn adapted_bias(delta: u32, count: u32, is_first: bool) -> u32 {
    let mut delta = delta / if is_first { DAMP } else { 2 };
    delta += delta / count;
    let mut bias = 0;
    while delta > (BASE - LEAST_THRESHOLD) * MOST_THRESHOLD / 2 {
        delta /= BASE - LEAST_THRESHOLD;
        bias += BASE;
    }
    bias + (BASE - LEAST_THRESHOLD + 1) * delta / (delta + SKEW)
}
