// SPDX-License-Identifier: GPL-2.0

//! Eight-bit registers at eight-bit addresses of an I2C client.
//!
//! Each call is one transfer on the bus. There is no cache, and no read-modify-write.
//!
//! C header: [`include/linux/i2c.h`](srctree/include/linux/i2c.h)

use crate::{bindings, compat::code::EOPNOTSUPP, dev_err_probe};
use core::ptr;
use kernel::{
    device::{Bound, Device},
    error::to_result,
    i2c::I2cClient,
    prelude::*,
    sync::aref::ARef,
};

const BLOCK_MAX: usize = bindings::I2C_SMBUS_BLOCK_MAX as usize;

fn as_raw(client: &I2cClient) -> *mut bindings::i2c_client {
    // CAST: `I2cClient` is a transparent wrapper of `Opaque<bindings::i2c_client>`.
    ptr::from_ref(client).cast_mut().cast()
}

/// A register with a type of its own, such as one that [`bitfield!`](kernel::bitfield!) makes.
pub trait Register: From<u8> + Into<u8> {
    /// The register's address.
    const ADDRESS: u8;
}

/// The transfers that a chip accepts.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Access {
    /// One register at a time.
    Byte,
    /// Also runs of up to 32 consecutive registers.
    Sequential,
}

/// The registers of an I2C client.
///
/// Removing the client's adapter waits until this is dropped, so drop it at unbind.
///
/// # Invariants
///
/// `_adapter` is the device of the client's adapter. The client's own reference to it ends when the
/// client is unregistered.
pub struct Registers {
    client: ARef<I2cClient>,
    _adapter: ARef<Device>,
    access: Access,
}

impl Registers {
    /// Checks that the client's adapter can do such transfers. Reports a failure.
    pub fn new(client: &I2cClient<Bound>, access: Access) -> Result<Self> {
        // SAFETY: A bound client is valid and registered, so its adapter is too.
        let adapter = unsafe { (*as_raw(client)).adapter };
        // INVARIANT: `adapter` is the client's.
        let this = Self {
            client: client.into(),
            // SAFETY: As above.
            _adapter: unsafe { Device::get_device(&raw mut (*adapter).dev) },
            access,
        };
        let mut needed = bindings::I2C_FUNC_SMBUS_BYTE_DATA;
        if access == Access::Sequential {
            needed |= bindings::I2C_FUNC_SMBUS_I2C_BLOCK;
        }
        // SAFETY: As above.
        if !unsafe { bindings::serdes_i2c_check_functionality(adapter, needed) } {
            return Err(dev_err_probe!(
                this.device(),
                EOPNOTSUPP,
                "the I2C adapter lacks functions {:#x}\n",
                needed
            ));
        }
        Ok(this)
    }

    fn as_raw(&self) -> *mut bindings::i2c_client {
        as_raw(&self.client)
    }

    /// Returns the client's device.
    #[inline]
    pub fn device(&self) -> &Device {
        (*self.client).as_ref()
    }

    /// Returns the client's address on its bus.
    pub fn address(&self) -> u16 {
        // SAFETY: The client is valid, and its address is set before it is registered.
        unsafe { (*self.as_raw()).addr }
    }

    /// Reads the register `R`.
    #[inline]
    pub fn read<R: Register>(&self) -> Result<R> {
        self.read_byte(R::ADDRESS).map(R::from)
    }

    /// Writes the register `R`.
    #[inline]
    pub fn write<R: Register>(&self, value: R) -> Result {
        self.write_byte(R::ADDRESS, value.into())
    }

    /// Reads the register at `address`.
    pub fn read_byte(&self, address: u8) -> Result<u8> {
        // SAFETY: `self` holds references to the client and its adapter.
        let value = unsafe { bindings::i2c_smbus_read_byte_data(self.as_raw(), address) };
        to_result(value)?;
        u8::try_from(value).map_err(|_| EIO)
    }

    /// Writes the register at `address`.
    pub fn write_byte(&self, address: u8, value: u8) -> Result {
        // SAFETY: `self` holds references to the client and its adapter.
        to_result(unsafe { bindings::i2c_smbus_write_byte_data(self.as_raw(), address, value) })
    }

    fn block_length(&self, values: &[u8]) -> Result<u8> {
        if self.access != Access::Sequential || !(1..=BLOCK_MAX).contains(&values.len()) {
            return Err(EINVAL);
        }
        Ok(u8::try_from(values.len())?)
    }

    /// Fills `values` from the registers at `first` onward. Needs [`Access::Sequential`].
    pub fn read_block(&self, first: u8, values: &mut [u8]) -> Result {
        let length = self.block_length(values)?;
        // The C function copies as many bytes as the adapter reports, not as were asked for.
        let mut block = [0; BLOCK_MAX];
        // SAFETY: The client is valid as above, and `block` has room for the longest block.
        let count = unsafe {
            bindings::i2c_smbus_read_i2c_block_data(
                self.as_raw(),
                first,
                length,
                block.as_mut_ptr(),
            )
        };
        to_result(count)?;
        if count != length.into() {
            return Err(EIO);
        }
        values.copy_from_slice(block.get(..values.len()).ok_or(EINVAL)?);
        Ok(())
    }

    /// Writes `values` to the registers at `first` onward. Needs [`Access::Sequential`].
    pub fn write_block(&self, first: u8, values: &[u8]) -> Result {
        let length = self.block_length(values)?;
        // SAFETY: The client is valid as above, and `values` has `length` bytes.
        to_result(unsafe {
            bindings::i2c_smbus_write_i2c_block_data(self.as_raw(), first, length, values.as_ptr())
        })
    }
}

#[cfg(CONFIG_SERDES_KUNIT_TEST)]
mod tests;
