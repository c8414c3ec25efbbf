// SPDX-License-Identifier: GPL-2.0

//! [`Registers`] on an adapter of the test's own, which the I2C core takes for a real one.

use super::*;
use core::mem;
use kernel::{error::from_err_ptr, types::Opaque};

/// What the adapter gives for any register.
const VALUE: u8 = 0xa5;

/// How many bytes it gives for any block, however many were asked for.
const BLOCK: u8 = 4;

extern "C" fn transfer(
    _adapter: *mut bindings::i2c_adapter,
    _address: u16,
    _flags: c_ushort,
    _direction: c_char,
    _register: u8,
    kind: c_int,
    data: *mut bindings::i2c_smbus_data,
) -> c_int {
    // `i2c-dev` passes on any kind of transfer, and some have no buffer.
    if data.is_null() {
        return EINVAL.to_errno();
    }
    // SAFETY: The core passes null or a valid buffer.
    let bytes = unsafe { &mut (*data).block };
    bytes.fill(VALUE);
    if kind.unsigned_abs() == bindings::I2C_SMBUS_I2C_BLOCK_DATA {
        bytes[0] = BLOCK;
    }
    0
}

extern "C" fn functionality(_adapter: *mut bindings::i2c_adapter) -> u32 {
    bindings::I2C_FUNC_SMBUS_BYTE_DATA | bindings::I2C_FUNC_SMBUS_I2C_BLOCK
}

const ALGORITHM: &bindings::i2c_algorithm = &bindings::i2c_algorithm {
    smbus_xfer: Some(transfer),
    functionality: Some(functionality),
    // SAFETY: Every field is an optional function pointer, for which zero is `None`.
    ..unsafe { mem::zeroed() }
};

/// # Invariants
///
/// The adapter is registered.
struct Bus(Pin<KBox<Opaque<bindings::i2c_adapter>>>);

impl Bus {
    fn new() -> Result<Self> {
        let adapter = KBox::init(pin_init::init_zeroed::<Opaque<_>>(), GFP_KERNEL)?;
        let adapter: Pin<KBox<Opaque<bindings::i2c_adapter>>> = adapter.into();
        let raw = adapter.get();
        // SAFETY: The adapter is zeroed and pinned, and is given the two fields that it must have.
        to_result(unsafe {
            (*raw).name[0] = b'k';
            (*raw).algo = ALGORITHM;
            bindings::i2c_add_adapter(raw)
        })?;
        // INVARIANT: It has just been registered.
        Ok(Self(adapter))
    }

    /// Returns the registers of a client that has been unregistered since.
    fn orphan(&self) -> Result<Registers> {
        // SAFETY: By the type invariant, the adapter is registered. The core binds a dummy client
        // to a driver of its own. `I2cClient` is a transparent wrapper, as in `as_raw`.
        unsafe {
            let client = from_err_ptr(bindings::i2c_new_dummy_device(self.0.get(), 0x36))?;
            let registers = Registers::new(&*client.cast(), Access::Sequential);
            bindings::i2c_unregister_device(client);
            registers
        }
    }

    /// Returns the count that removing the adapter waits for.
    fn references(&self) -> c_int {
        // SAFETY: By the type invariant, the adapter's device is initialized.
        unsafe { (&raw const (*self.0.get()).dev.kobj.kref.refcount.refs.counter).read_volatile() }
    }
}

impl Drop for Bus {
    fn drop(&mut self) {
        // SAFETY: By the type invariant, the adapter is registered.
        unsafe { bindings::i2c_del_adapter(self.0.get()) }
    }
}

#[kunit_tests(serdes_kapi_i2c)]
mod suite {
    use super::*;

    #[test]
    fn registers_hold_their_adapter() -> Result {
        let bus = Bus::new()?;
        let before = bus.references();
        let registers = bus.orphan()?;
        let (held, value) = (bus.references(), registers.read_byte(0));
        drop(registers);
        let after = bus.references();
        drop(bus);
        assert_eq!((held, after), (before + 1, before));
        assert_eq!(value, Ok(VALUE));
        Ok(())
    }

    #[test]
    fn a_block_of_another_length_is_an_error() -> Result {
        let bus = Bus::new()?;
        let registers = bus.orphan()?;
        let mut bytes = [0; 8];
        let too_long = registers.read_block(0, &mut bytes[..2]);
        let too_short = registers.read_block(0, &mut bytes[..6]);
        let untouched = bytes == [0; 8];
        let right = registers.read_block(0, &mut bytes[..BLOCK.into()]);
        drop((registers, bus));
        assert_eq!((too_long, too_short, right), (Err(EIO), Err(EIO), Ok(())));
        assert!(untouched);
        assert_eq!(bytes, [VALUE, VALUE, VALUE, VALUE, 0, 0, 0, 0]);
        Ok(())
    }
}
