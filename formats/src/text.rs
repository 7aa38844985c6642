//! Bytes to text with plain line ends. `chardetng` tells the encoding and `encoding_rs` decodes it.

use crate::error::{Error, Result, refuse};
use crate::signature;
use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::Encoding;

/// Bytes that the detector judges by.
const SAMPLE: usize = 1 << 14;
/// Characters that are enough to tell text from other data.
const START: usize = 4096;

/// Pieces may end anywhere, but the first must hold the file's signature.
pub struct Decoder {
    /// Absent for as long as the text is ASCII, which reads alike in all that can be detected.
    decoder: Option<encoding_rs::Decoder>,
    started: bool,
    after_return: bool,
}

/// The encoding of a piece that is not all ASCII.
///
/// Left to itself, the detector takes `µV` and `µs` in a Western file for Chinese. So unless there is a
/// whole word outside ASCII, it is told that the file is Western. It has no list of candidates to shorten,
/// so it is first shown a line of UTF-8 whose bytes rule out the Asian encodings and spell no word in any
/// other.
fn detected(piece: &[u8]) -> &'static Encoding {
    let rest = &piece[Encoding::ascii_valid_up_to(piece).saturating_sub(2)..];
    let rest = &rest[..rest.len().min(SAMPLE)];
    let is_western = rest.split(u8::is_ascii).all(|letters| letters.len() < 4);
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(if is_western { "\u{7C8A}\n".as_bytes() } else { &[] }, false);
    detector.feed(rest, false);
    detector.guess(is_western.then_some(b"fr"), Utf8Detection::Allow)
}

impl Decoder {
    /// `label` names the encoding as the WHATWG Encoding Standard does. A byte-order mark overrules it.
    pub fn new(label: Option<&str>) -> Result<Self> {
        let named = |label: &str| {
            let cause = format!("There is no encoding called “{label:.48}”.");
            let remedy = "give one such as utf-8, utf-16le, windows-1252, shift_jis, gbk or euc-kr";
            Encoding::for_label_no_replacement(label.as_bytes())
                .ok_or(Error { about_encoding: true, ..Error::new(cause, remedy) })
        };
        let decoder = label.map(named).transpose()?.map(Encoding::new_decoder);
        Ok(Self { decoder, started: false, after_return: false })
    }

    /// An empty piece is the last.
    pub fn push(&mut self, piece: &[u8]) -> Result<String> {
        let is_first = !std::mem::replace(&mut self.started, true);
        if self.decoder.is_none() {
            let wide = signature::utf16(piece).filter(|_| is_first);
            let encoding = wide.or_else(|| (!piece.is_ascii()).then(|| detected(piece)));
            self.decoder = encoding.map(Encoding::new_decoder);
        }
        let mut text = match &mut self.decoder {
            Some(decoder) => {
                let room = decoder.max_utf8_buffer_length(piece.len()).expect("a short piece");
                let mut text = String::with_capacity(room);
                let _ = decoder.decode_to_string(piece, &mut text, piece.is_empty());
                text
            }
            None => str::from_utf8(piece).expect("ASCII").to_owned(),
        };
        if is_first {
            check_is_text(piece, &text)?;
        }
        if !text.is_empty()
            && std::mem::replace(&mut self.after_return, text.ends_with('\r'))
            && text.starts_with('\n')
        {
            text.remove(0);
        }
        Ok(if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text })
    }
}

fn check_is_text(bytes: &[u8], text: &str) -> Result<()> {
    let start = text.chars().take(START);
    let controls = start.clone().filter(|&c| c < ' ' && !c.is_ascii_whitespace()).count();
    let what = match signature::unreadable(bytes) {
        Some(kind) => format!("is {kind}: binary data that cannot be read"),
        None if 50 * controls > start.count() => "holds binary data of no known format".into(),
        None => return Ok(()),
    };
    refuse!("The file {what}."; "save it as CSV, .xlsx, .npy, .npz, .mat (version 5 or later) or HDF5")
}

#[cfg(test)]
mod tests {
    use super::*;
    use encoding_rs::{EUC_KR, GBK, SHIFT_JIS, WINDOWS_1251, WINDOWS_1252};

    fn decoded(bytes: &[u8], label: Option<&str>, length: usize) -> String {
        let mut decoder = Decoder::new(label).unwrap();
        let (first, rest) = bytes.split_at(bytes.len().min(64));
        let pieces = [first].into_iter().chain(rest.chunks(length)).chain([&[][..]]);
        pieces.map(|piece| decoder.push(piece).unwrap()).collect()
    }

    #[test]
    fn a_labs_names_survive_every_western_encoding_unasked() {
        let names = [
            "µV",
            "t (µs)",
            "V1 [µV],V2 [µV],I (µA)",
            "T [°C]",
            "Température",
            "Größe;Länge",
            "area (µm²)",
            "d (Å)",
            "±x",
            "señal,tensión",
            "saída",
            "µ",
            "x½",
            "A·m",
            "R (kØ)",
        ];
        for (first, second) in names.into_iter().flat_map(|a| names.map(|b| (a, b))) {
            let text = format!("in,{first},{second}\n{}", "0.5,10,3\n".repeat(20));
            let (windows, marked) = (text.replace('\n', "\r\n"), format!("\u{feff}{text}"));
            let mut forms = vec![windows.chars().map(|c| c as u8).collect::<Vec<_>>()];
            for text in [&windows, &marked] {
                forms.push(text.clone().into_bytes());
                forms.push(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
                forms.push(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
            }
            for (form, bytes) in forms.iter().enumerate() {
                assert_eq!(decoded(bytes, None, 1 + form), text, "form {form}");
            }
        }
    }

    #[test]
    fn every_character_of_windows_1252_survives_in_a_name() {
        for byte in 0x80..=0xFF {
            for name in ["#", "a # b,c # d,e # f", "x [#V],y [#V]", "ab#cd"] {
                let bytes = format!("in,{name}\n").into_bytes().into_iter();
                let bytes: Vec<u8> = bytes.map(|b| if b == b'#' { byte } else { b }).collect();
                let text = WINDOWS_1252.decode(&bytes).0;
                let is_undefined = text.trim().contains(char::is_control);
                assert!(is_undefined || decoded(&bytes, None, 9) == text, "{text}");
            }
        }
    }

    #[test]
    fn a_name_far_into_the_file_is_still_read_rightly() {
        let text = format!("input,{}\nµV,1\n", "0.25,".repeat(50_000));
        let latin: Vec<u8> = text.chars().map(|c| c as u8).collect();
        assert!([&latin, text.as_bytes()].iter().all(|bytes| decoded(bytes, None, 9000) == text));
    }

    #[test]
    fn any_other_encoding_can_be_named() {
        for (text, encoding, label) in [
            ("時間,入力,電圧表\n", SHIFT_JIS, "Shift-JIS"),
            ("时间,输入,电压\n", GBK, "gb2312"),
            ("시간,입력\n", EUC_KR, "euc-kr"),
            ("время,вход\n", WINDOWS_1251, "cp1251"),
        ] {
            let text = text.repeat(20);
            assert_eq!(decoded(&encoding.encode(&text).0, Some(label), 3), text);
        }
        assert!(Decoder::new(Some("klingon")).is_err_and(|error| error.about_encoding));
    }

    #[test]
    fn binary_data_are_no_text() {
        let cause = |bytes: &[u8]| Decoder::new(None).unwrap().push(bytes).unwrap_err().cause;
        assert!(cause(&[0, 159, 146, 150, 0, 0, 1, 2]).contains("no known format"));
        assert!(cause(b"\xD0\xCF\x11\xE0...").contains("old .xls"));
    }
}
