// SPDX-License-Identifier: GPL-2.0

//! Eight-bit registers at eight-bit addresses of an I2C client.
//!
//! Each call is one transfer on the bus, or as few as a lesser adapter allows. There is no cache,
//! and no read-modify-write.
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
    /// Also runs of up to 32 consecutive registers, and reads from the address last written.
    ///
    /// An adapter with no repeated start needs two transfers for a read, so the caller must keep
    /// other calls out meanwhile.
    Sequential,
}

/// What one transfer can do on an adapter.
#[derive(Clone, Copy)]
struct Limits {
    longest_read: usize,
    longest_write: usize,
    repeated_start: bool,
}

impl Limits {
    /// Returns [`None`] if the adapter cannot reach such a chip at all.
    fn new(
        has: &dyn Fn(u32) -> bool,
        quirks: &bindings::i2c_adapter_quirks,
        access: Access,
    ) -> Option<Self> {
        // The core makes any SMBus transfer out of plain I2C messages.
        let can = |function| has(function) || has(bindings::I2C_FUNC_I2C);
        let flagged = |flag: u32| quirks.flags & u64::from(flag) != 0;
        let combined = flagged(bindings::SERDES_I2C_AQ_COMB);
        let repeated_start = access == Access::Byte
            || can(bindings::I2C_FUNC_SMBUS_READ_BYTE_DATA)
                && !flagged(bindings::SERDES_I2C_AQ_NO_REP_START)
                && (combined || quirks.max_num_msgs != 1);
        let read = match repeated_start {
            true => bindings::I2C_FUNC_SMBUS_READ_BYTE_DATA,
            false => bindings::I2C_FUNC_SMBUS_BYTE,
        };

        // A limit of zero is none. `overhead` is the part of it that the address takes.
        let longest = |function, limit: u16, overhead| match limit {
            _ if !has(function) => 1,
            0 => BLOCK_MAX,
            _ => usize::from(limit.saturating_sub(overhead)).clamp(1, BLOCK_MAX),
        };
        let read_limit = match combined {
            true => quirks.max_comb_2nd_msg_len,
            false => quirks.max_read_len,
        };
        can(read | bindings::I2C_FUNC_SMBUS_WRITE_BYTE_DATA).then(|| Self {
            longest_read: match repeated_start {
                true => longest(bindings::I2C_FUNC_SMBUS_READ_I2C_BLOCK, read_limit, 0),
                false => 1,
            },
            longest_write: longest(
                bindings::I2C_FUNC_SMBUS_WRITE_I2C_BLOCK,
                quirks.max_write_len,
                1,
            ),
            repeated_start,
        })
    }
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
    limits: Limits,
}

impl Registers {
    /// Checks that the client's adapter can read and write registers. Reports a failure.
    pub fn new(client: &I2cClient<Bound>, access: Access) -> Result<Self> {
        // SAFETY: A bound client is valid and registered, so its adapter is too. An adapter's
        // quirks are null or valid.
        let (adapter, quirks) = unsafe {
            let adapter = (*as_raw(client)).adapter;
            (adapter, (*adapter).quirks.as_ref().copied())
        };
        let has = |functions| {
            // SAFETY: As above.
            unsafe { bindings::serdes_i2c_check_functionality(adapter, functions) }
        };
        let Some(limits) = Limits::new(&has, &quirks.unwrap_or_default(), access) else {
            return Err(dev_err_probe!(
                client.as_ref(),
                EOPNOTSUPP,
                "the I2C adapter cannot read and write byte registers\n"
            ));
        };
        // INVARIANT: `adapter` is the client's.
        Ok(Self {
            client: client.into(),
            // SAFETY: As above.
            _adapter: unsafe { Device::get_device(&raw mut (*adapter).dev) },
            access,
            limits,
        })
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
        let value = unsafe {
            if self.limits.repeated_start {
                bindings::i2c_smbus_read_byte_data(self.as_raw(), address)
            } else {
                to_result(bindings::i2c_smbus_write_byte(self.as_raw(), address))?;
                bindings::i2c_smbus_read_byte(self.as_raw())
            }
        };
        to_result(value)?;
        u8::try_from(value).map_err(|_| EIO)
    }

    /// Writes the register at `address`.
    pub fn write_byte(&self, address: u8, value: u8) -> Result {
        // SAFETY: `self` holds references to the client and its adapter.
        to_result(unsafe { bindings::i2c_smbus_write_byte_data(self.as_raw(), address, value) })
    }

    fn check_block(&self, values: &[u8]) -> Result {
        if self.access != Access::Sequential || !(1..=BLOCK_MAX).contains(&values.len()) {
            return Err(EINVAL);
        }
        Ok(())
    }

    /// Fills `values` from the registers at `first` onward. Needs [`Access::Sequential`].
    pub fn read_block(&self, mut first: u8, values: &mut [u8]) -> Result {
        self.check_block(values)?;
        for run in values.chunks_mut(self.limits.longest_read.max(1)) {
            if let [value] = run {
                *value = self.read_byte(first)?;
            } else {
                self.read_run(first, run)?;
            }
            first = first.wrapping_add(run.len() as u8);
        }
        Ok(())
    }

    fn read_run(&self, first: u8, values: &mut [u8]) -> Result {
        let length = u8::try_from(values.len())?;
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
    pub fn write_block(&self, mut first: u8, values: &[u8]) -> Result {
        self.check_block(values)?;
        for run in values.chunks(self.limits.longest_write.max(1)) {
            let length = u8::try_from(run.len())?;
            match run {
                [value] => self.write_byte(first, *value)?,
                // SAFETY: The client is valid as above, and `run` has `length` bytes.
                _ => to_result(unsafe {
                    bindings::i2c_smbus_write_i2c_block_data(
                        self.as_raw(),
                        first,
                        length,
                        run.as_ptr(),
                    )
                })?,
            }
            first = first.wrapping_add(length);
        }
        Ok(())
    }
}

#[cfg(CONFIG_SERDES_KUNIT_TEST)]
mod tests;
