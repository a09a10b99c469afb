//! Binary numbers whose type and byte order a file declares in its header, as in PLY and VTK.

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum ByteOrder {
    #[default]
    LittleEndian,
    BigEndian,
}

impl ByteOrder {
    /// Up to eight bytes as an unsigned number.
    #[inline]
    pub fn bits(self, bytes: &[u8]) -> u64 {
        let shift_in = |bits: u64, &byte: &u8| bits << 8 | u64::from(byte);
        match self {
            Self::LittleEndian => bytes.iter().rfold(0, shift_in),
            Self::BigEndian => bytes.iter().fold(0, shift_in),
        }
    }
}

/// A kind of number, with its size in bytes.
#[derive(Clone, Copy)]
pub(crate) enum NumberType {
    Signed(usize),
    Unsigned(usize),
    Float(usize),
}

impl NumberType {
    #[inline]
    pub fn size(self) -> usize {
        let (Self::Signed(size) | Self::Unsigned(size) | Self::Float(size)) = self;
        size
    }

    /// Every type is read to f64, which holds any index exactly.
    #[inline]
    pub fn decode(self, bytes: &[u8], order: ByteOrder) -> f64 {
        debug_assert_eq!(bytes.len(), self.size());
        let bits = order.bits(bytes);
        match self {
            Self::Signed(size) => {
                // Shifting up and back copies the sign into the bits above the number.
                let unused = 64 - 8 * size;
                ((bits << unused) as i64 >> unused) as f64
            }
            Self::Unsigned(_) => bits as f64,
            Self::Float(4) => f32::from_bits(bits as u32).into(),
            Self::Float(_) => f64::from_bits(bits),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_type_reads_the_same_in_both_orders() {
        let cases: [(NumberType, &[u8], f64); 6] = [
            (NumberType::Signed(1), &[0xff], -1.0),
            (NumberType::Signed(2), &(-300i16).to_le_bytes(), -300.0),
            (NumberType::Signed(8), &i64::MIN.to_le_bytes(), -(2f64.powi(63))),
            (NumberType::Unsigned(4), &0xffff_fffeu32.to_le_bytes(), 4_294_967_294.0),
            (NumberType::Float(4), &(-1.5f32).to_le_bytes(), -1.5),
            (NumberType::Float(8), &0.1f64.to_le_bytes(), 0.1),
        ];
        for (number_type, bytes, value) in cases {
            let reversed: Vec<u8> = bytes.iter().rev().copied().collect();
            assert_eq!(number_type.decode(bytes, ByteOrder::LittleEndian), value);
            assert_eq!(number_type.decode(&reversed, ByteOrder::BigEndian), value);
        }
    }
}
