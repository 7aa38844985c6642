//! Bytes to text with plain line ends. `charset-normalizer` tells the encoding and `encoding_rs` decodes it.

use crate::error::{Error, Result, refuse};
use crate::signature;
use charset_normalizer_rs::{entity::NormalizerSettings, from_bytes};
use encoding_rs::Encoding;

/// What labs save most. A few short names are too little to tell any others apart.
const USUAL: [&str; 4] = ["utf-8", "utf-16le", "utf-16be", "windows-1252"];
/// Bytes that tell the encoding, and characters that tell text from other data.
const SAMPLE: usize = 1 << 17;
const START: usize = 4096;

/// Pieces may end anywhere.
pub struct Decoder {
    decoder: encoding_rs::Decoder,
    after_return: bool,
}

impl Decoder {
    /// For a file with this `start`. `label` names the encoding as the WHATWG Encoding Standard does. A
    /// byte-order mark overrules it.
    pub fn new(start: &[u8], label: Option<&str>) -> Result<Self> {
        let sample = &start[..start.len().min(SAMPLE)];
        // It ends between two characters.
        let sample =
            &sample[..sample.iter().rposition(u8::is_ascii).map_or(0, |last| (last + 1) & !1)];
        // Numbers are no language, so none of the text is weighed: an encoding need only be valid.
        let settings = NormalizerSettings {
            include_encodings: USUAL.map(String::from).into(),
            steps: 1,
            chunk_size: 0,
            threshold: f32::MAX.into(),
            preemptive_behaviour: false,
            ..NormalizerSettings::default()
        };
        let found = from_bytes(sample, Some(settings)).map_err(crate::damaged)?;
        let label = label.or(found.get_best().map(|best| best.encoding())).unwrap_or_default();
        let Some(encoding) = Encoding::for_label_no_replacement(label.as_bytes()) else {
            let cause = format!("There is no encoding called “{label:.48}”.");
            let remedy = "give one such as utf-8, utf-16le, windows-1252, shift_jis, gbk or euc-kr";
            return Err(Error { about_encoding: true, ..Error::new(cause, remedy) });
        };
        check_is_text(start, &encoding.decode(&start[..start.len().min(START)]).0)?;
        Ok(Self { decoder: encoding.new_decoder(), after_return: false })
    }

    /// An empty piece is the last.
    pub fn push(&mut self, piece: &[u8]) -> String {
        let room = self.decoder.max_utf8_buffer_length(piece.len()).expect("a piece in memory");
        let mut text = String::with_capacity(room);
        let _ = self.decoder.decode_to_string(piece, &mut text, piece.is_empty());
        if !text.is_empty()
            && std::mem::replace(&mut self.after_return, text.ends_with('\r'))
            && text.starts_with('\n')
        {
            text.remove(0);
        }
        if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text }
    }
}

fn check_is_text(bytes: &[u8], text: &str) -> Result<()> {
    let controls = text.chars().filter(|&c| c < ' ' && !c.is_ascii_whitespace()).count();
    if let Some(kind) = signature::unreadable(bytes) {
        refuse!(
            "The file is {kind}: binary data that cannot be read.";
            "save it as CSV, .xlsx, .npy, .npz, .mat (version 5 or later) or HDF5"
        );
    } else if 50 * controls > text.chars().count() {
        let cause = "The file holds binary data of no known format.".into();
        let remedy = "save it as CSV, .xlsx, .npy, .npz, .mat (version 5 or later) or HDF5. If it is text in \
                      UTF-16 without a byte-order mark, name that encoding";
        return Err(Error { about_encoding: true, ..Error::new(cause, remedy) });
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use encoding_rs::{EUC_KR, GBK, SHIFT_JIS, WINDOWS_1251, WINDOWS_1252};

    fn decoded(bytes: &[u8], label: Option<&str>, length: usize) -> String {
        let mut decoder = Decoder::new(bytes, label).unwrap();
        bytes.chunks(length).chain([&[][..]]).map(|piece| decoder.push(piece)).collect()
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
            forms.extend([&windows, &marked].map(|text| text.clone().into_bytes()));
            forms.push(marked.encode_utf16().flat_map(u16::to_le_bytes).collect());
            forms.push(marked.encode_utf16().flat_map(u16::to_be_bytes).collect());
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
    fn utf8_is_never_taken_for_another_encoding_wherever_the_sample_ends() {
        for name in ["µ", "ζ₁", "時間", "ток", "→→→→", "é", "🙂", "Ω;Δ"] {
            for lead in ["", "a", "in,", "\"\t#"] {
                for rows in [1, 50_000] {
                    let text = format!("{lead}{name},1\n").repeat(rows);
                    assert!(decoded(text.as_bytes(), None, 9000) == text, "{lead}{name}");
                }
            }
        }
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
        assert!(Decoder::new(b"", Some("klingon")).is_err_and(|error| error.about_encoding));
    }

    #[test]
    fn binary_data_are_no_text() {
        let cause = |bytes: &[u8]| Decoder::new(bytes, None).err().unwrap().cause;
        assert!(cause(&[0, 159, 146, 150, 0, 0, 1, 2]).contains("no known format"));
        assert!(cause(b"\xD0\xCF\x11\xE0...").contains("old .xls"));
    }
}
