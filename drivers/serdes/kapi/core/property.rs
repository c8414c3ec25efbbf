// SPDX-License-Identifier: GPL-2.0

//! Firmware properties, read strictly.
//!
//! [`FwNode`] treats a malformed property like an absent one. Here an absent property is `None`,
//! and a malformed or disallowed one is an error whose message names the node, the value found and
//! the values allowed.
//!
//! C header: [`include/linux/property.h`](srctree/include/linux/property.h)

use crate::{bindings, compat::native, dev_err_probe, print::Alternatives};
use core::{
    ops::{Deref, RangeInclusive},
    ptr::{self, NonNull},
    slice, str,
};
use kernel::{
    device::{
        property::{FwNode, Property, PropertyInt},
        Device,
    },
    fmt,
    prelude::*,
    sync::aref::ARef,
};

/// A firmware node, and the probing device that faults in it are reported for.
#[derive(Clone)]
pub struct Node<'a> {
    dev: &'a Device,
    fwnode: ARef<FwNode>,
}

impl<'a> Node<'a> {
    /// Returns the node of `dev`. Reports a device that has none.
    pub fn of(dev: &'a Device) -> Result<Self> {
        let fwnode = dev
            .fwnode()
            .ok_or_else(|| dev_err_probe!(dev, ENODEV, "no firmware node describes the chip\n"))?;
        Ok(Self {
            dev,
            fwnode: fwnode.into(),
        })
    }

    /// Wraps another node for the same device, or returns `None` for null.
    ///
    /// # Safety
    ///
    /// `raw` must be null, or a valid node with a reference that the caller gives up.
    pub(crate) unsafe fn adopt(&self, raw: *mut bindings::fwnode_handle) -> Option<Self> {
        // CAST: `FwNode` is a transparent wrapper of `Opaque<bindings::fwnode_handle>`.
        let raw = NonNull::new(raw)?.cast();
        Some(Self {
            dev: self.dev,
            // SAFETY: By the safety requirement.
            fwnode: unsafe { ARef::from_raw(raw) },
        })
    }

    /// Returns the `struct fwnode_handle`, valid for as long as `self` is.
    #[inline]
    pub fn as_raw(&self) -> *mut bindings::fwnode_handle {
        // CAST: `FwNode` is a transparent wrapper of `Opaque<bindings::fwnode_handle>`.
        ptr::from_ref::<FwNode>(&self.fwnode).cast_mut().cast()
    }

    /// Returns the child called `name`.
    pub fn child(&self, name: &CStr) -> Option<Self> {
        Some(Self {
            dev: self.dev,
            fwnode: self.fwnode.get_child_by_name(native(name))?,
        })
    }

    /// Returns whether the node is enabled.
    pub fn is_available(&self) -> bool {
        // SAFETY: The node is valid.
        unsafe { bindings::fwnode_device_is_available(self.as_raw()) }
    }

    /// Returns whether the node lists `compatible`.
    pub fn is_compatible(&self, compatible: &CStr) -> bool {
        // SAFETY: The node is valid, and `compatible` is a C string.
        unsafe {
            bindings::serdes_fwnode_device_is_compatible(self.as_raw(), compatible.as_char_ptr())
        }
    }

    /// Reports a fault in this node, and returns [`EINVAL`]. `fault` has no final newline.
    pub fn reject(&self, fault: fmt::Arguments<'_>) -> Error {
        dev_err_probe!(self.dev, EINVAL, "{}: {}\n", *self.fwnode, fault)
    }

    /// Logs a fault in this node that the driver can live with. `fault` has no final newline.
    pub fn warn(&self, fault: fmt::Arguments<'_>) {
        dev_warn!(self.dev, "{}: {}\n", *self.fwnode, fault);
    }

    /// Reports that the node lacks the property `name`, and returns [`EINVAL`].
    pub fn missing(&self, name: &CStr) -> Error {
        self.reject(fmt!("{} is missing", name))
    }

    /// Returns whether the node has the property or flag `name`.
    pub fn has(&self, name: &CStr) -> bool {
        self.fwnode.property_present(native(name))
    }

    /// Reads a property of exactly `N` integers.
    pub fn array<T: PropertyInt, const N: usize>(&self, name: &CStr) -> Result<Option<[T; N]>>
    where
        [T; N]: Property,
    {
        if !self.has(name) {
            return Ok(None);
        }
        let key = native(name);
        let count = self.fwnode.property_count_elem::<T>(key).unwrap_or(0);
        match self.fwnode.property_read(key).optional() {
            Some(values) if count == N => Ok(Some(values)),
            _ => Err(self.wrong_length(name, count, N, size_of::<T>())),
        }
    }

    fn wrong_length(&self, name: &CStr, found: usize, allowed: usize, size: usize) -> Error {
        self.reject(fmt!(
            "{} has {} values of {} bits; it must have {}",
            name,
            found,
            size.saturating_mul(8),
            allowed
        ))
    }

    /// Reads a property of exactly as many cells as `cells` has, and returns whether it is there.
    ///
    /// Unlike [`Self::array`], this adds no code to the driver for each length.
    pub fn cells(&self, name: &CStr, cells: &mut [u32]) -> Result<bool> {
        if !self.has(name) {
            return Ok(false);
        }
        let read = |values, count| {
            // SAFETY: The node is valid and `name` is a C string. Below, `values` is null, which
            // asks for the count, or has room for `count` values.
            unsafe {
                bindings::fwnode_property_read_u32_array(
                    self.as_raw(),
                    name.as_char_ptr(),
                    values,
                    count,
                )
            }
        };
        let count = usize::try_from(read(ptr::null_mut(), 0)).unwrap_or(0);
        if count != cells.len() || read(cells.as_mut_ptr(), count) != 0 {
            return Err(self.wrong_length(name, count, cells.len(), size_of::<u32>()));
        }
        Ok(true)
    }

    /// Reads a property of one cell.
    pub fn u32(&self, name: &CStr) -> Result<Option<u32>> {
        let mut value = 0;
        let found = self.cells(name, slice::from_mut(&mut value))?;
        Ok(found.then_some(value))
    }

    /// Reads a property of one cell within `allowed`.
    pub fn u32_in(&self, name: &CStr, allowed: RangeInclusive<u32>) -> Result<Option<u32>> {
        match self.u32(name)? {
            Some(value) if !allowed.contains(&value) => Err(self.reject(fmt!(
                "{} is {}; it must be {} to {}",
                name,
                value,
                allowed.start(),
                allowed.end()
            ))),
            value => Ok(value),
        }
    }

    /// Reads a property of 64-bit values into `room`, and returns them: none if it is absent.
    pub fn u64s<'b>(&self, name: &CStr, room: &'b mut [u64]) -> Result<&'b [u64]> {
        if !self.has(name) {
            return Ok(&[]);
        }
        let read = |values, count| {
            // SAFETY: The node is valid and `name` is a C string. Below, `values` is null, which
            // asks for the count, or has room for `count` values.
            unsafe {
                bindings::fwnode_property_read_u64_array(
                    self.as_raw(),
                    name.as_char_ptr(),
                    values,
                    count,
                )
            }
        };
        let (count, most) = (usize::try_from(read(ptr::null_mut(), 0)), room.len());
        let values = room.get_mut(..count.unwrap_or(0)).unwrap_or_default();
        if values.is_empty() || read(values.as_mut_ptr(), values.len()) != 0 {
            return Err(self.reject(fmt!("{} must be 1 to {} values of /bits/ 64", name, most)));
        }
        Ok(values)
    }

    /// Reads a property of one string. A software node's are refused, since they have no type.
    pub fn string(&self, name: &CStr) -> Result<Option<&str>> {
        if !self.has(name) {
            return Ok(None);
        }
        // SAFETY: The node is valid, and `name` is a C string. The result is null, or a C string in
        // this node's own property. Even a property that is removed from a node is freed only with
        // the node, to which `self` holds a reference.
        let bytes = unsafe {
            let value = bindings::serdes_fwnode_string(self.as_raw(), name.as_char_ptr());
            (!value.is_null()).then(|| slice::from_raw_parts(value, bindings::strlen(value)))
        };
        match bytes.map(str::from_utf8) {
            Some(Ok(value)) => Ok(Some(value)),
            _ => Err(self.reject(fmt!("{} must be a string", name))),
        }
    }

    /// Reads a property of one cell, and returns what `choices` pairs it with.
    pub fn u32_choice<T: Copy>(&self, name: &CStr, choices: &[(u32, T)]) -> Result<Option<T>> {
        let place = self.u32_place(name, &|place| Some(choices.get(place)?.0))?;
        Ok(place.and_then(|place| Some(choices.get(place)?.1)))
    }

    /// Reads a property of one string, and returns what `choices` pairs it with.
    pub fn string_choice<T: Copy>(&self, name: &CStr, choices: &[(&str, T)]) -> Result<Option<T>> {
        let place = self.string_place(name, &|place| Some(choices.get(place)?.0))?;
        Ok(place.and_then(|place| Some(choices.get(place)?.1)))
    }

    // These two are not generic, so that all drivers share one copy of the search and its message.
    fn u32_place(&self, name: &CStr, key: &Keys<'_, u32>) -> Result<Option<usize>> {
        self.place(name, self.u32(name)?, key)
    }

    fn string_place<'k>(&'k self, name: &CStr, key: &Keys<'_, &'k str>) -> Result<Option<usize>> {
        self.place(name, self.string(name)?, key)
    }

    fn place<K>(&self, name: &CStr, found: Option<K>, key: &Keys<'_, K>) -> Result<Option<usize>>
    where
        K: PartialEq + fmt::Display + core::fmt::Display,
    {
        let Some(found) = found else { return Ok(None) };
        let keys = || (0..usize::MAX).map_while(key);
        match keys().zip(0..usize::MAX).find(|(key, _)| *key == found) {
            Some((_, place)) => Ok(Some(place)),
            None => Err(self.reject(fmt!(
                "{} is {}; it must be {}",
                name,
                found,
                Alternatives(keys())
            ))),
        }
    }
}

/// Gives the value at each place in a list of those that a property may have.
type Keys<'a, K> = dyn Fn(usize) -> Option<K> + 'a;

impl Deref for Node<'_> {
    type Target = FwNode;

    #[inline]
    fn deref(&self) -> &FwNode {
        &self.fwnode
    }
}

/// Shows the node's full path.
impl fmt::Display for Node<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&*self.fwnode, f)
    }
}

impl PartialEq for Node<'_> {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.as_raw() == other.as_raw()
    }
}
