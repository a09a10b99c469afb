//! Decodes the arrays of a `.vtu` file.
//!
//! An array is text, or bytes after a header. The bytes are base64 in the array's own element, or base64 or raw at an
//! offset in the appended data. The numbers of a header have four bytes or eight:
//!
//! ```text
//! plain    BYTES  data
//! zlib     BLOCKS  BLOCK_SIZE  LAST_BLOCK_SIZE  the packed size of each block  the packed blocks
//! ```

use crate::api::{Error, Result};
use crate::io::shared::{Allowance, ByteOrder, NumberType};
use crate::io::text::number;
use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use flate2::read::ZlibDecoder;
use std::io::Read;

/// Starting on a block costs as much as this many bytes of it, so that empty ones are not free.
const BLOCK_OVERHEAD: usize = 256;

/// A `DataArray` as the file has it. It is decoded only if it is needed.
pub(super) struct Array {
    pub name: String,
    /// What stands between its tags.
    pub text: String,
    /// Zero if the file has no sense there.
    pub components: usize,
    number_type: String,
    format: String,
    offset: String,
}

impl Array {
    pub fn new(attribute: impl Fn(&str) -> String) -> Self {
        let [name, number_type, format, offset] = ["Name", "type", "format", "offset"].map(&attribute);
        let components = attribute("NumberOfComponents");
        let components = if components.is_empty() { 1 } else { components.parse().unwrap_or(0) };
        Self { name, text: String::new(), components, number_type, format, offset }
    }

    pub fn has_numbers(&self) -> bool {
        self.binary_type().is_ok()
    }

    /// A `Float32` is rounded as its writer meant it, so that text and binary give the same mesh.
    fn text_values(&self) -> Result<Vec<f64>> {
        let words = self.text.split_ascii_whitespace().map(str::as_bytes);
        match self.number_type.as_str() {
            "Float32" => words.map(|word| number::<f32>(word).map(f64::from)).collect(),
            _ => words.map(number).collect(),
        }
    }

    fn binary_type(&self) -> Result<NumberType> {
        Ok(match self.number_type.as_str() {
            "Float64" => NumberType::Float(8),
            "Float32" => NumberType::Float(4),
            "Int64" | "UInt64" => NumberType::Signed(8),
            "Int32" => NumberType::Signed(4),
            "Int16" => NumberType::Signed(2),
            "Int8" => NumberType::Signed(1),
            "UInt32" => NumberType::Unsigned(4),
            "UInt16" => NumberType::Unsigned(2),
            "UInt8" => NumberType::Unsigned(1),
            other => return Err(Error::input(format!("the type {other:?} is not supported"))),
        })
    }
}

/// What holds for all the arrays of a file.
pub(super) struct Encoding<'a> {
    pub appended: &'a [u8],
    pub is_appended_raw: bool,
    order: ByteOrder,
    is_compressed: bool,
    has_long_headers: bool,
    /// Of the numbers as they are decoded. Any number of arrays may be at one offset, so plain ones count too.
    allowance: Allowance,
}

impl<'a> Encoding<'a> {
    pub fn new(appended: &'a [u8], allowance: Allowance) -> Self {
        let order = ByteOrder::default();
        Self { appended, is_appended_raw: false, order, is_compressed: false, has_long_headers: false, allowance }
    }

    /// Takes the attributes of the root element.
    pub fn configure(&mut self, attribute: impl Fn(&str) -> String) -> Result<()> {
        if attribute("type") != "UnstructuredGrid" {
            return Err(Error::input("the file holds no unstructured grid"));
        }
        self.order =
            if attribute("byte_order") == "BigEndian" { ByteOrder::BigEndian } else { ByteOrder::LittleEndian };
        self.has_long_headers = attribute("header_type") == "UInt64";
        self.is_compressed = match attribute("compressor").as_str() {
            "" => false,
            "vtkZLibDataCompressor" => true,
            other => return Err(Error::input(format!("the compressor {other:?} is not supported, only zlib"))),
        };
        Ok(())
    }

    /// The numbers of an array, whatever their type.
    pub fn values(&self, array: &Array) -> Result<Vec<f64>> {
        self.decode(array).map_err(|error| error.within(format!("the array {:?}", array.name)))
    }

    fn decode(&self, array: &Array) -> Result<Vec<f64>> {
        let mut source = match array.format.as_str() {
            "binary" => Source::base64(array.text.as_bytes()),
            "appended" => {
                let offset: usize = number(array.offset.as_bytes())?;
                let rest = self.appended.get(offset..).ok_or_else(cut_short)?;
                if self.is_appended_raw { Source::Raw(rest) } else { Source::base64(rest) }
            }
            _ => return array.text_values(),
        };
        let number_type = array.binary_type()?;
        let read = if self.is_compressed { Self::inflated_data } else { Self::plain_data };
        let bytes = read(self, &mut source, number_type)?;
        Ok(bytes.chunks_exact(number_type.size()).map(|bytes| number_type.decode(bytes, self.order)).collect())
    }

    fn header_number(&self, source: &mut Source) -> Result<usize> {
        let bytes = source.take(if self.has_long_headers { 8 } else { 4 })?;
        Ok(self.order.bits(&bytes) as usize)
    }

    fn spend(&self, bytes: usize, number_type: NumberType) -> Result<()> {
        self.allowance.spend((bytes / number_type.size()).saturating_mul(size_of::<f64>()) as u64)
    }

    fn plain_data(&self, source: &mut Source, number_type: NumberType) -> Result<Vec<u8>> {
        let size = self.header_number(source)?;
        let bytes = source.take(size)?;
        self.spend(size, number_type)?;
        Ok(bytes)
    }

    fn inflated_data(&self, source: &mut Source, number_type: NumberType) -> Result<Vec<u8>> {
        let blocks = self.header_number(source)?;
        let block_size = self.header_number(source)?;
        let last_block_size = self.header_number(source)?;
        let packed_sizes: Vec<usize> = (0..blocks).map(|_| self.header_number(source)).collect::<Result<_>>()?;
        // The last size is 0 if that block is full.
        let size_of_block =
            |block| if block + 1 == blocks && last_block_size > 0 { last_block_size } else { block_size };
        for (block, &packed_size) in packed_sizes.iter().enumerate() {
            self.spend(size_of_block(block).max(packed_size).saturating_add(BLOCK_OVERHEAD), number_type)?;
        }
        let mut bytes = Vec::new();
        for (block, packed_size) in packed_sizes.into_iter().enumerate() {
            let packed = source.take(packed_size)?;
            let mut block = ZlibDecoder::new(&packed[..]).take(size_of_block(block) as u64);
            block.read_to_end(&mut bytes).map_err(|error| Error::input(error.to_string()))?;
        }
        Ok(bytes)
    }
}

fn cut_short() -> Error {
    Error::input("its data is cut short")
}

/// Bytes on demand. Nothing marks the end of an appended array, so no more is decoded than is asked for.
enum Source<'a> {
    Raw(&'a [u8]),
    Base64 { text: &'a [u8], decoded: Vec<u8> },
}

impl<'a> Source<'a> {
    fn base64(text: &'a [u8]) -> Self {
        Self::Base64 { text, decoded: Vec::new() }
    }

    fn take(&mut self, count: usize) -> Result<Vec<u8>> {
        match self {
            Self::Raw(bytes) => Ok(bytes.split_off(..count).ok_or_else(cut_short)?.to_vec()),
            Self::Base64 { text, decoded } => {
                while decoded.len() < count {
                    let run = next_run(text, count - decoded.len())?;
                    STANDARD.decode_vec(run, decoded).map_err(|_| Error::input("its data is not base64"))?;
                }
                let surplus = decoded.split_off(count);
                Ok(std::mem::replace(decoded, surplus))
            }
        }
    }
}

/// Takes groups of four characters, enough for `wanted` bytes, but only up to a blank or to padding. Some programs
/// encode a header apart from its data, and the decoder refuses padding anywhere but at the end.
fn next_run<'a>(text: &mut &'a [u8], wanted: usize) -> Result<&'a [u8]> {
    *text = text.trim_ascii_start();
    let enough = wanted.div_ceil(3).saturating_mul(4).min(text.len());
    let stop = text[..enough].iter().position(|&byte| byte == b'=' || byte.is_ascii_whitespace());
    let length = stop.unwrap_or(enough).next_multiple_of(4).max(4);
    text.split_off(..length).ok_or_else(cut_short)
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::io::Write;

    /// The values of an array of `Int16` that is stored as `data`, both in place and appended.
    fn values(attributes: &[(&str, &str)], data: &[u8]) -> Result<Vec<f64>> {
        let attribute = |name: &str| attributes.iter().find(|pair| pair.0 == name).map_or("", |pair| pair.1).to_owned();
        let with_type =
            |value: &'static str| move |name: &str| if name == "type" { value.into() } else { attribute(name) };
        let mut encoding = Encoding::new(data, Allowance::for_file(data));
        encoding.configure(with_type("UnstructuredGrid"))?;
        encoding.is_appended_raw = attribute("encoding") == "raw";
        encoding.values(&Array { text: String::from_utf8_lossy(data).into(), ..Array::new(with_type("Int16")) })
    }

    #[test]
    fn every_way_of_storing_gives_the_same_values() {
        let data = [1, 0, 0xfe, 0xff, 3, 0];
        let plain = [&[6, 0, 0, 0], &data[..]].concat();
        let big_and_long = [0, 0, 0, 0, 0, 0, 0, 6, 0, 1, 0xff, 0xfe, 0, 3];
        let pack = |block: &[u8]| {
            let mut encoder = flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::fast());
            encoder.write_all(block).unwrap();
            encoder.finish().unwrap()
        };
        let blocks = [pack(&data[..4]), pack(&data[4..])];
        let header = [2, 4, 2, blocks[0].len() as u32, blocks[1].len() as u32].map(u32::to_le_bytes).concat();
        let packed = format!("\n  {}{}\n", STANDARD.encode(header), STANDARD.encode(blocks.concat()));

        let binary = ("format", "binary");
        let cases: [(&[_], Vec<u8>); 6] = [
            (&[("format", "ascii")], b" 1 -2\n3".to_vec()),
            (&[binary], STANDARD.encode(&plain).into()),
            (&[binary, ("byte_order", "BigEndian"), ("header_type", "UInt64")], STANDARD.encode(big_and_long).into()),
            (&[binary, ("compressor", "vtkZLibDataCompressor")], packed.into()),
            (&[("format", "appended"), ("offset", "4")], format!("AAAA{}AAAA", STANDARD.encode(&plain)).into()),
            (&[("format", "appended"), ("offset", "0"), ("encoding", "raw")], [&plain[..], b"more"].concat()),
        ];
        for (attributes, data) in cases {
            assert_eq!(values(attributes, &data).unwrap(), [1.0, -2.0, 3.0], "{attributes:?}");
        }
    }

    #[test]
    fn blocks_that_would_fill_the_memory_are_refused_before_they_are_unpacked() {
        let header = [2, 1 << 30, 0, 0, 0].map(u32::to_le_bytes).concat();
        let attributes = [("format", "binary"), ("compressor", "vtkZLibDataCompressor")];
        assert_eq!(
            values(&attributes, STANDARD.encode(header).as_bytes()).unwrap_err().kind(),
            crate::ErrorKind::Limit
        );
    }

    #[test]
    fn a_header_that_promises_too_much_is_an_error() {
        let attributes = [("Name", "a"), ("format", "binary"), ("header_type", "UInt64")];
        let error = values(&attributes, STANDARD.encode([0xff; 12]).as_bytes()).unwrap_err();
        assert_eq!(error.to_string(), "the array \"a\": its data is cut short");
    }
}
