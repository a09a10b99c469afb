//! Arrays as bytes in the machine's order, which needs neither NumPy's C interface nor `unsafe`.

use pyo3::prelude::*;
use pyo3::types::{PyByteArray, PyBytes, PyDict};

pub trait Item: Sized {
    const SIZE: usize = size_of::<Self>();
    fn read(bytes: &[u8]) -> Self;
    fn write(&self, bytes: &mut [u8]);
}

macro_rules! numbers {
    ($($number:ty),*) => {$(
        impl Item for $number {
            fn read(bytes: &[u8]) -> Self {
                Self::from_ne_bytes(std::array::from_fn(|index| bytes[index]))
            }
            fn write(&self, bytes: &mut [u8]) {
                bytes.copy_from_slice(&self.to_ne_bytes());
            }
        }
    )*};
}
numbers!(f64, u32, i32);

impl<T: Item, const N: usize> Item for [T; N] {
    fn read(bytes: &[u8]) -> Self {
        std::array::from_fn(|index| T::read(&bytes[index * T::SIZE..]))
    }
    fn write(&self, bytes: &mut [u8]) {
        self.iter().zip(bytes.chunks_exact_mut(T::SIZE)).for_each(|(item, bytes)| item.write(bytes));
    }
}

/// The array that a dictionary has under `key`.
pub fn unpack<T: Item>(arrays: &Bound<PyAny>, key: &str) -> PyResult<Vec<T>> {
    Ok(arrays.get_item(key)?.cast::<PyBytes>()?.as_bytes().chunks_exact(T::SIZE).map(T::read).collect())
}

/// Puts an array into a dictionary under `key`.
pub fn pack<T: Item>(arrays: &Bound<PyAny>, key: &str, items: &[T]) -> PyResult<()> {
    let fill = |bytes: &mut [u8]| {
        items.iter().zip(bytes.chunks_exact_mut(T::SIZE)).for_each(|(item, bytes)| item.write(bytes));
        Ok(())
    };
    arrays.set_item(key, PyByteArray::new_with(arrays.py(), items.len() * T::SIZE, fill)?)
}

/// The keys of the regions and the patches: each element's index, and the names that the indices stand for.
const GROUPS: [(&str, &str); 2] = [("regions", "region_names"), ("patches", "patch_names")];

pub fn pack_groups(arrays: &Bound<PyAny>, groups: [(&Vec<u32>, &Vec<String>); 2]) -> PyResult<()> {
    groups.into_iter().zip(GROUPS).try_for_each(|((indices, names), keys)| {
        pack(arrays, keys.0, indices)?;
        arrays.set_item(keys.1, names)
    })
}

pub fn unpack_groups(arrays: &Bound<PyAny>) -> PyResult<[(Vec<u32>, Vec<String>); 2]> {
    let group = |(indices, names)| PyResult::Ok((unpack(arrays, indices)?, arrays.get_item(names)?.extract()?));
    Ok([group(GROUPS[0])?, group(GROUPS[1])?])
}

/// Puts a dictionary of arrays, by the names of their sets, into a dictionary under `key`.
pub fn pack_sets<'a, T: Item + 'a>(
    arrays: &Bound<PyAny>,
    key: &str,
    mut sets: impl Iterator<Item = (&'a String, &'a Vec<T>)>,
) -> PyResult<()> {
    let by_name = PyDict::new(arrays.py());
    sets.try_for_each(|(name, items)| pack(&by_name, name, items))?;
    arrays.set_item(key, by_name)
}

pub fn unpack_sets<T: Item>(arrays: &Bound<PyAny>, key: &str) -> PyResult<Vec<(String, Vec<T>)>> {
    let by_name = arrays.get_item(key)?;
    let set = |name: PyResult<Bound<PyAny>>| {
        let name: String = name?.extract()?;
        unpack(&by_name, &name).map(|items| (name, items))
    };
    by_name.try_iter()?.map(set).collect()
}
