//! The ways in which a `.vtu` file stores an array: text, base64 or raw, in place or appended, with zlib or without.

use crate::io::text::Parsed;
use crate::io::text::byte_scanner::number;
use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use std::io::Read;

const CUT_SHORT: &str = "its data is cut short";

pub(crate) struct Array {
    pub name: String,
    pub text: String,
    number_type: String,
    format: String,
    offset: String,
}

impl Array {
    pub fn new(attribute: impl Fn(&str) -> String) -> Self {
        let [name, number_type, format, offset] = ["Name", "type", "format", "offset"].map(attribute);
        Self { name, text: String::new(), number_type, format, offset }
    }
}

/// What holds for all the arrays of a file.
#[derive(Default)]
pub(crate) struct Encoding<'a> {
    pub appended: &'a [u8],
    pub is_raw: bool,
    pub is_big_endian: bool,
    pub is_compressed: bool,
    pub has_long_headers: bool,
}

impl Encoding<'_> {
    /// Takes the attributes of the root element.
    pub fn configure(&mut self, attribute: impl Fn(&str) -> String) -> Parsed<()> {
        if attribute("type") != "UnstructuredGrid" {
            return Err("the file holds no unstructured grid".to_owned());
        }
        self.is_big_endian = attribute("byte_order") == "BigEndian";
        self.has_long_headers = attribute("header_type") == "UInt64";
        self.is_compressed = match attribute("compressor").as_str() {
            "" => false,
            "vtkZLibDataCompressor" => true,
            other => return Err(format!("the compressor {other:?} is not supported, only zlib")),
        };
        Ok(())
    }

    pub fn values(&self, array: &Array) -> Parsed<Vec<f64>> {
        self.decode(array).map_err(|reason| format!("the array {:?}: {reason}", array.name))
    }

    fn decode(&self, array: &Array) -> Parsed<Vec<f64>> {
        let mut source = match array.format.as_str() {
            "binary" => Source { rest: array.text.as_bytes(), is_raw: false, decoded: Vec::new() },
            "appended" => {
                let rest = self.appended.get(number::<usize>(array.offset.as_bytes())?..).ok_or(CUT_SHORT)?;
                Source { rest, is_raw: self.is_raw, decoded: Vec::new() }
            }
            _ if array.number_type == "Float32" => {
                return array
                    .text
                    .split_ascii_whitespace()
                    .map(|word| number::<f32>(word.as_bytes()).map(f64::from))
                    .collect();
            }
            _ => return array.text.split_ascii_whitespace().map(|word| number(word.as_bytes())).collect(),
        };
        let bytes = self.payload(&mut source)?;
        let (width, convert): (usize, fn(u64) -> f64) = match array.number_type.as_str() {
            "Float64" => (8, f64::from_bits),
            "Float32" => (4, |bits| f32::from_bits(bits as u32).into()),
            "Int64" | "UInt64" => (8, |bits| bits as i64 as f64),
            "Int32" => (4, |bits| (bits as i32).into()),
            "Int16" => (2, |bits| (bits as i16).into()),
            "Int8" => (1, |bits| (bits as i8).into()),
            "UInt32" => (4, |bits| bits as f64),
            "UInt16" => (2, |bits| bits as f64),
            "UInt8" => (1, |bits| bits as f64),
            other => return Err(format!("the type {other:?} is not supported")),
        };
        Ok(bytes.chunks_exact(width).map(|bytes| convert(self.bits(bytes))).collect())
    }

    fn bits(&self, bytes: &[u8]) -> u64 {
        let shift_in = |bits: u64, &byte: &u8| bits << 8 | u64::from(byte);
        if self.is_big_endian { bytes.iter().fold(0, shift_in) } else { bytes.iter().rfold(0, shift_in) }
    }

    fn header(&self, source: &mut Source) -> Parsed<usize> {
        Ok(self.bits(&source.take(if self.has_long_headers { 8 } else { 4 })?) as usize)
    }

    fn payload(&self, source: &mut Source) -> Parsed<Vec<u8>> {
        let first = self.header(source)?;
        if !self.is_compressed {
            return source.take(first);
        }
        let (block_size, _last_block_size) = (self.header(source)?, self.header(source)?);
        let sizes: Vec<usize> = (0..first).map(|_| self.header(source)).collect::<Parsed<_>>()?;
        let mut bytes = Vec::new();
        for size in sizes {
            let block = source.take(size)?;
            let mut inflated = flate2::read::ZlibDecoder::new(&block[..]).take(block_size as u64);
            inflated.read_to_end(&mut bytes).map_err(|error| error.to_string())?;
        }
        Ok(bytes)
    }
}

/// Bytes on demand. In base64, padding may stand between a header and its data.
struct Source<'a> {
    rest: &'a [u8],
    is_raw: bool,
    decoded: Vec<u8>,
}

impl Source<'_> {
    fn take(&mut self, count: usize) -> Parsed<Vec<u8>> {
        if self.is_raw {
            return Ok(self.rest.split_off(..count).ok_or(CUT_SHORT)?.to_vec());
        }
        while self.decoded.len() < count {
            self.rest = self.rest.trim_ascii_start();
            let wanted = (count - self.decoded.len()).div_ceil(3).saturating_mul(4).min(self.rest.len());
            let run = self.rest[..wanted].iter().position(|byte| *byte == b'=' || byte.is_ascii_whitespace());
            let text = self.rest.split_off(..run.unwrap_or(wanted).next_multiple_of(4).max(4)).ok_or(CUT_SHORT)?;
            STANDARD.decode_vec(text, &mut self.decoded).map_err(|_| "its data is not base64")?;
        }
        let surplus = self.decoded.split_off(count);
        Ok(std::mem::replace(&mut self.decoded, surplus))
    }
}
