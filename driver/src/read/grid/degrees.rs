//! Latitudes and longitudes that are more than a plain number.

const MARKS: &str = "°º˚'′’´\"″”:";

/// `45.1 N`, `W 7.25`, `45°06'30.5"N`, `N45 06.5` or `-7:15:00`, in decimal degrees.
pub(in crate::read) fn angle(text: &str) -> Option<f64> {
    let text = text.trim();
    let side = |letters: [char; 2]| text.strip_suffix(letters).or_else(|| text.strip_prefix(letters));
    let (sign, digits) = match (side(['N', 'E']), side(['S', 'W'])) {
        (Some(digits), None) => (1.0, digits),
        (None, Some(digits)) => (-1.0, digits),
        _ => text.strip_prefix(['-', '−']).map_or((1.0, text), |digits| (-1.0, digits)),
    };
    let number = |part: &str| {
        let is_plain = part.bytes().all(|byte| byte.is_ascii_digit() || b".,".contains(&byte));
        part.replace(',', ".").parse::<f64>().ok().filter(|_| is_plain)
    };
    let parts =
        digits.split(|c: char| c.is_whitespace() || MARKS.contains(c)).filter(|part| !part.is_empty());
    let degrees = match parts.take(4).map(number).collect::<Option<Vec<f64>>>()?[..] {
        [degrees] => degrees,
        [degrees, minutes] if degrees.fract() == 0.0 && minutes < 60.0 => degrees + minutes / 60.0,
        [degrees, minutes, seconds]
            if degrees.fract() + minutes.fract() == 0.0 && minutes < 60.0 && seconds <= 60.0 =>
        {
            degrees + (minutes * 60.0 + seconds) / 3600.0
        }
        _ => return None,
    };
    Some(sign * degrees)
}

/// The latitude and the longitude in one cell: `45.1, 9.2`, `45°06'N 9°12'E`, `POINT(9.2 45.1)` or a link to a map.
pub(in crate::read) fn pair(text: &str, longitude_first: bool) -> Option<[f64; 2]> {
    if text.starts_with("http") {
        let (_, place) = ["q=", "query=", "ll=", "@"].iter().find_map(|mark| text.split_once(mark))?;
        let mut numbers = place.split([',', '&', '/']).map(|number| number.parse().ok());
        return Some([numbers.next()??, numbers.next()??]);
    }
    let point = text.strip_prefix("POINT").or(text.strip_prefix("Point"));
    let text = point.unwrap_or(text).trim_matches(['(', ')', '[', ']', ' ']);
    if text.len() > 80 {
        return None;
    }
    let halves = |at: usize| {
        let (first, second) = (&text[..at], &text[at + 1..]);
        let first = first.trim_end_matches([',', ';', '/', ' ']);
        let [one, other] = [angle(first)?, angle(second)?];
        let is_swapped = if second.contains(['N', 'S', 'E', 'W']) {
            second.contains(['N', 'S'])
        } else {
            longitude_first || point.is_some()
        };
        Some(if is_swapped { [other, one] } else { [one, other] })
    };
    // The likeliest separator that parts the text in just one way. A lone comma may be a decimal mark.
    let separators =
        [";", "/", ", ", " ", ","].into_iter().filter(|&mark| mark != "," || text.contains(['.', '°']));
    separators.into_iter().find_map(|separator| {
        let mut found = text.match_indices(separator).filter_map(|(at, _)| halves(at));
        let first = found.next()?;
        found.all(|other| other == first).then_some(first)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spellings_of_one_position() {
        for text in [
            "-33.5, 18.25",
            "-33.5,18.25",
            "-33,5; 18,25",
            "-33,5, 18,25",
            "(-33.5 18.25)",
            "33°30'00\"S 18°15'00\"E",
            "E18°15' S33°30'",
            "33° 30′ S, 18° 15′ E",
            "POINT (18.25 -33.5)",
            "https://maps.example/@-33.5,18.25,15z",
        ] {
            assert_eq!(pair(text, false), Some([-33.5, 18.25]), "{text}");
        }
        assert_eq!(pair("18.25, -33.5", true), Some([-33.5, 18.25]));
    }

    #[test]
    fn what_is_no_angle() {
        // O is east in German and west in French.
        for text in ["45°75'N", "9°12'O", "45.5 30", "-45 S", "N", "1e3"] {
            assert_eq!(angle(text), None, "{text}");
        }
        assert_eq!(pair("45,1", false), None);
    }
}
