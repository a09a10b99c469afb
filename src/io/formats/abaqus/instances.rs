//! Parts, and the instances that place them.
//!
//! ```text
//! *Part, name=Bolt          nodes, elements and sets, with numbers and names of its own
//! *End Part
//! *Instance, name=Bolt-1, part=Bolt
//! x, y, z                   a translation, and then a rotation: two points of its axis, and degrees
//! *End Instance             an instance may have the nodes and elements itself
//! Bolt-1.7, Bolt-1.Head     how the rest of the file refers to its numbers and its sets
//! ```
//!
//! The lines of a part are read once for each of its instances, as if they stood there.

use super::fields::parse_real;
use super::lines::{Keyword, Line};
use crate::api::{Error, Result};
use crate::io::shared::Allowance;
use crate::io::text::{ByteScanner, number, quoted};
use glam::{DAffine3, DMat3, DQuat, DVec3};
use rustc_hash::FxHashMap;
use std::ops::Range;

/// Each instance gets this many numbers for its nodes, and for its elements. Abaqus has under a billion.
const NUMBERS_PER_INSTANCE: i64 = 1 << 32;

/// What numbers and names belong to: an instance, or by default the file itself.
#[derive(Clone, Default)]
pub(super) struct Scope {
    /// The name of the instance and a full stop.
    pub prefix: String,
    first_number: i64,
    placement: Option<DAffine3>,
}

impl Scope {
    pub fn is_instance(&self) -> bool {
        self.first_number > 0
    }

    /// The number among those of all instances.
    pub fn number(&self, own: i64) -> Result<i64> {
        if self.is_instance() && !(0..NUMBERS_PER_INSTANCE).contains(&own) {
            return Err(Error::input(format!("{own} is not the number of a node or an element")));
        }
        Ok(self.first_number + own)
    }

    /// The inverse of [`Self::number`].
    pub fn own_number(&self, number: i64) -> i64 {
        number.saturating_sub(self.first_number)
    }

    /// What a set is looked up by.
    pub fn key(&self, name: &str) -> String {
        format!("{}{}", self.prefix, name.replace('"', "")).to_uppercase()
    }

    pub fn place(&self, point: [f64; 3]) -> [f64; 3] {
        self.placement.map_or(point, |placement| placement.transform_point3(point.into()).into())
    }
}

pub(super) struct Instances {
    /// That of the lines being read.
    pub scope: Scope,
    /// How many the file has. Without instances, each of several parts is one.
    pub count: usize,
    are_parts: bool,
    /// These two are by their names in capitals.
    parts: FxHashMap<String, Range<usize>>,
    scopes: FxHashMap<String, Scope>,
    /// Where to go on after the part that is being read for an instance.
    after_part: Option<usize>,
}

impl Instances {
    pub fn of(file: &[u8]) -> Self {
        let count = |keyword: &[u8]| {
            let first_fields =
                file.split(|&byte| byte == b'\n').filter_map(|line| line.split(|&byte| byte == b',').next());
            first_fields.filter(|field| field.trim_ascii().eq_ignore_ascii_case(keyword)).count()
        };
        let (count, are_parts) = match count(b"*instance") {
            0 => (Some(count(b"*part")).filter(|&parts| parts > 1).unwrap_or(0), true),
            instances => (instances, false),
        };
        let (scope, parts, scopes) = Default::default();
        Self { scope, count, are_parts, parts, scopes, after_part: None }
    }

    pub fn start_part(&mut self, keyword: &Keyword, scanner: &mut ByteScanner) -> Result<()> {
        let name = keyword.name_in("NAME", "")?;
        if self.count == 0 {
            return Ok(());
        } else if self.are_parts {
            return self.enter(&name, None);
        }
        self.check_outside()?;
        let start = scanner.position();
        let is_end = |line| matches!(line, Line::Keyword(keyword) if keyword.name == "ENDPART");
        if !std::iter::from_fn(|| Line::read(scanner)).any(is_end) {
            return Err(Error::input(format!("the part {} has no *END PART", quoted(name))));
        }
        self.parts.insert(name.to_uppercase(), start..scanner.position());
        Ok(())
    }

    /// Returns whether that ends the scope too.
    pub fn end_part(&mut self, scanner: &mut ByteScanner) -> bool {
        self.after_part.take().map(|position| scanner.seek(position)).is_none()
    }

    /// Moves the scanner to the lines of the instance's part.
    pub fn start_instance(
        &mut self,
        keyword: &Keyword,
        scanner: &mut ByteScanner,
        allowance: &Allowance,
    ) -> Result<()> {
        self.enter(&keyword.name_in("NAME", "")?, read_placement(scanner)?)?;
        let name = keyword.name_in("PART", "")?;
        let missing = || Error::input(format!("there is no part {} before this instance", quoted(&name)));
        let part = self.parts.get(&name.to_uppercase()).ok_or_else(missing)?;
        allowance.spend(part.len() as u64)?;
        self.after_part = Some(scanner.position());
        scanner.seek(part.start);
        Ok(())
    }

    fn check_outside(&self) -> Result<()> {
        if self.scope.is_instance() {
            return Err(Error::input("a part or an instance starts within another"));
        }
        Ok(())
    }

    fn enter(&mut self, name: &str, placement: Option<DAffine3>) -> Result<()> {
        self.check_outside()?;
        let first_number = NUMBERS_PER_INSTANCE * (1 + self.scopes.len() as i64);
        self.scope = Scope { prefix: format!("{name}."), first_number, placement };
        match self.scopes.insert(name.to_uppercase(), self.scope.clone()) {
            Some(_) => Err(Error::input(format!("two instances are named {}", quoted(name)))),
            None => Ok(()),
        }
    }

    /// That of the data under a keyword, which may name an instance.
    pub fn scope_of_data(&self, keyword: &Keyword) -> Result<Scope> {
        match keyword.has("INSTANCE") {
            true => self.named(&keyword.name_in("INSTANCE", "")?).cloned(),
            false => Ok(self.scope.clone()),
        }
    }

    fn named(&self, name: &str) -> Result<&Scope> {
        let missing = || Error::input(format!("there is no instance {}", quoted(name)));
        self.scopes.get(&name.trim_matches('"').to_uppercase()).ok_or_else(missing)
    }

    /// The number of a node or an element, as `7` or as `Bolt-1.7`.
    pub fn number(&self, scope: &Scope, field: &[u8]) -> Result<i64> {
        let mut pieces = field.rsplitn(2, |&byte| byte == b'.');
        match (pieces.next(), pieces.next()) {
            (Some(own), Some(instance)) if self.count > 0 => {
                self.named(&String::from_utf8_lossy(instance))?.number(number(own)?)
            }
            _ => scope.number(number(field)?),
        }
    }
}

fn read_placement(scanner: &mut ByteScanner) -> Result<Option<DAffine3>> {
    let Some([x, y, z]) = read_row(scanner)? else { return Ok(None) };
    let translation = DAffine3::from_translation(DVec3::new(x, y, z));
    let Some(row @ [.., degrees]) = read_row::<7>(scanner)?.filter(|row| row[6] != 0.0) else {
        return Ok(Some(translation));
    };
    let [start, end] = [0, 3].map(|first| DVec3::from_slice(&row[first..]));
    let axis = (end - start).try_normalize().ok_or_else(|| Error::input("the axis of the rotation has no length"))?;
    let (sine, cosine) = libm::sincos(degrees.to_radians() / 2.0);
    let turn = DMat3::from_quat(DQuat::from_vec4((axis * sine).extend(cosine)));
    Ok(Some(DAffine3::from_mat3_translation(turn, start - turn * start) * translation))
}

/// Takes the next line if it has data. What it leaves out is 0.
fn read_row<const COUNT: usize>(scanner: &mut ByteScanner) -> Result<Option<[f64; COUNT]>> {
    let start = scanner.position();
    let Some(Line::Data(fields)) = Line::read(scanner) else {
        scanner.seek(start);
        return Ok(None);
    };
    let mut row = [0.0; COUNT];
    for (value, field) in row.iter_mut().zip(fields) {
        *value = parse_real(field)?;
    }
    if row.iter().all(|value| value.is_finite()) { Ok(Some(row)) } else { Err(Error::input("a number is not finite")) }
}
