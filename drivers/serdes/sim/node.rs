// SPDX-License-Identifier: GPL-2.0

//! Reading a part's description.

use crate::command::choose;
use core::fmt;
use kernel::{device::property::FwNode, prelude::*, str::CString, sync::aref::ARef};

// Makes a name into the type that the kernel's own methods take.
#[cfg(HAS_CORE_CSTR)]
pub(crate) use core::convert::identity as native;
#[cfg(not(HAS_CORE_CSTR))]
pub(crate) use kernel::str::native;

/// A devicetree node, or a test's stand-in for one.
pub(crate) trait Node {
    fn name(&self) -> Result<CString>;

    fn has(&self, property: &CStr) -> bool;

    /// Fills `cells`, and returns whether the property has exactly that many.
    fn read_cells(&self, property: &CStr, cells: &mut [u32]) -> bool;

    fn string(&self, property: &CStr) -> Option<CString>;

    /// Logs a fault in the description, and returns the error for it.
    fn reject(&self, fault: fmt::Arguments<'_>) -> Error;
}

impl dyn Node + '_ {
    pub(crate) fn cells<const N: usize>(&self, property: &CStr) -> Result<Option<[u32; N]>> {
        let mut cells = [0; N];
        match self.read_cells(property, &mut cells) {
            true => Ok(Some(cells)),
            false if self.has(property) => {
                Err(self.reject(fmt!("{} must have {} cells", property, N)))
            }
            false => Ok(None),
        }
    }

    pub(crate) fn cell(&self, property: &CStr) -> Result<Option<u32>> {
        Ok(self.cells(property)?.map(|[cell]| cell))
    }

    pub(crate) fn choice<T: Copy>(
        &self,
        property: &CStr,
        choices: &[(&str, T)],
    ) -> Result<Option<T>> {
        if !self.has(property) {
            return Ok(None);
        }
        let found = self.string(property);
        let found = found.as_ref().and_then(|s| s.to_str().ok()).unwrap_or("");
        choose(found, choices).map(Some).ok_or_else(|| {
            let allowed = Names(choices);
            self.reject(fmt!(
                "{} is \"{}\"; it must be one of{}",
                property,
                found,
                allowed
            ))
        })
    }
}

struct Names<'a, T>(&'a [(&'a str, T)]);

impl<T> kernel::fmt::Display for Names<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().try_for_each(|(name, _)| write!(f, " {name}"))
    }
}

impl Node for ARef<FwNode> {
    fn name(&self) -> Result<CString> {
        CString::try_from_fmt(fmt!("{}", self.display_name()))
    }

    fn has(&self, property: &CStr) -> bool {
        self.property_present(native(property))
    }

    fn read_cells(&self, property: &CStr, cells: &mut [u32]) -> bool {
        let property = native(property);
        if self.property_count_elem::<u32>(property) != Ok(cells.len()) {
            return false;
        }
        let values = self.property_read_array_vec(property, cells.len());
        let values = values.ok().and_then(|values| values.optional());
        values
            .map(|values| cells.copy_from_slice(&values))
            .is_some()
    }

    fn string(&self, property: &CStr) -> Option<CString> {
        let string = self.property_read(native(property)).optional()?;
        #[cfg(not(HAS_CORE_CSTR))]
        let string = CString::from_native(string);
        Some(string)
    }

    fn reject(&self, fault: fmt::Arguments<'_>) -> Error {
        pr_err!("{}: {}\n", **self, fault);
        EINVAL
    }
}
