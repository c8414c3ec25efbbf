// SPDX-License-Identifier: GPL-2.0

//! The functions that `bindings.h` declares for the C side to call.
//!
//! # Safety
//!
//! A `models` argument must be a result of [`serdes_sim_new`] that has not been freed, and the
//! caller must be able to sleep. Each function lists what else it needs.

use crate::{
    bindings::{
        self, serdes_sim_access, serdes_sim_access::*, serdes_sim_board, serdes_sim_file,
        serdes_sim_image, serdes_sim_input, serdes_sim_lanes, serdes_sim_models, serdes_sim_size,
        serdes_sim_step, serdes_sim_video,
    },
    board::{Board, Host},
    bus::Message,
    files::{errno, Machine},
    lines::LineId,
    models::Kind,
    netlist,
    packets::{self, ByteOrder},
    sampling::Sampling,
    signal::{Size, Time},
};
use core::{ptr, slice};
use kernel::{
    bindings::{i2c_msg, ENOLINK, I2C_M_RD},
    device::property::FwNode,
    prelude::*,
};

/// # Invariants
///
/// The pointer is to the C board that owns the models, and so outlives them.
struct Soc(*mut serdes_sim_board);

impl Host for Soc {
    fn now(&self) -> Time {
        // SAFETY: It only reads the clock.
        Time(unsafe { bindings::serdes_sim_now() })
    }

    fn wake_at(&self, time: Time) {
        // SAFETY: The board is valid by the type invariant.
        unsafe { bindings::serdes_sim_wake_at(self.0, time.0) }
    }

    fn set_levels(&self, levels: u64) {
        // SAFETY: The board is valid by the type invariant.
        unsafe { bindings::serdes_sim_set_levels(self.0, levels) }
    }

    fn read_row(&self, part: usize, y: usize, row: &mut [u32]) {
        let (part, y, width) = (part as u32, y as u32, row.len() as u32);
        if part < bindings::SERDES_SIM_MAX_PARTS {
            // SAFETY: The board is valid by the type invariant and has an entry for `part`, and
            // `row` has room for `width` pixels.
            unsafe { bindings::serdes_sim_read_row(self.0, part, y, row.as_mut_ptr(), width) };
        }
    }
}

/// What a `serdes_sim_models` pointer leads to. C shares it between threads, as it may: the board
/// is behind a mutex, and the functions that [`Soc`] calls do their own locking.
type Models = Machine<Soc>;

impl Models {
    /// # Safety
    ///
    /// `models` must come from [`serdes_sim_new`], and not be freed during `'a`.
    unsafe fn from_raw<'a>(models: *mut serdes_sim_models) -> &'a Self {
        // SAFETY: `serdes_sim_new` made the pointer from a box of `Self`.
        unsafe { &*models.cast() }
    }
}

fn status(result: Result) -> c_int {
    result.map_or_else(Error::to_errno, |()| 0)
}

/// Returns the models of the board that `fwnode` describes, or an error pointer.
///
/// # Safety
///
/// `fwnode` must be a valid `fwnode_handle`, and `board` must outlive the models.
#[no_mangle]
unsafe extern "C" fn serdes_sim_new(
    board: *mut serdes_sim_board,
    fwnode: *const c_void,
) -> *mut serdes_sim_models {
    // SAFETY: `FwNode` is a transparent wrapper of the handle, which is valid for this call.
    let fwnode = unsafe { &*fwnode.cast::<FwNode>() };
    let models = netlist::from_devicetree(fwnode)
        .and_then(Board::new)
        .and_then(|parts| {
            // INVARIANT: The caller promises that `board` outlives the models.
            KBox::pin_init(Models::new(Soc(board), parts), GFP_KERNEL)
        });
    models.map_or_else(Error::to_ptr, |models| {
        // SAFETY: The models are not moved: the box is only rebuilt to be dropped.
        KBox::into_raw(unsafe { Pin::into_inner_unchecked(models) }).cast()
    })
}

/// # Safety
///
/// Nothing may use `models` during or after the call.
#[no_mangle]
unsafe extern "C" fn serdes_sim_free(models: *mut serdes_sim_models) {
    // SAFETY: The pointer came from `KBox::into_raw`, and the caller gives it up.
    drop(unsafe { KBox::<Models>::from_raw(models.cast()) });
}

/// Returns a part's name, which stays where it is until the models are freed.
///
/// # Safety
///
/// As for the module.
#[no_mangle]
unsafe extern "C" fn serdes_sim_name(models: *mut serdes_sim_models, part: u32) -> *const c_char {
    // SAFETY: The caller passes live models.
    let board = unsafe { Models::from_raw(models) }.board.lock();
    let part = board.parts.get(part as usize);
    part.map_or(ptr::null(), |part| part.label.name.as_char_ptr())
}

/// # Safety
///
/// As for the module.
#[no_mangle]
unsafe extern "C" fn serdes_sim_has_picture(models: *mut serdes_sim_models, part: u32) -> bool {
    // SAFETY: The caller passes live models.
    let mut board = unsafe { Models::from_raw(models) }.board.lock();
    matches!(
        board.kind_mut(part as usize),
        Ok(Kind::Camera(_) | Kind::Controller(_) | Kind::Panel(_))
    )
}

/// Returns a file's contents for the caller to `kvfree()`, or an error pointer.
///
/// # Safety
///
/// `size` must be writable.
#[no_mangle]
unsafe extern "C" fn serdes_sim_read(
    models: *mut serdes_sim_models,
    part: u32,
    file: serdes_sim_file,
    size: *mut usize,
) -> *mut u8 {
    // SAFETY: The caller passes live models.
    let (data, length) = match unsafe { Models::from_raw(models) }.read(part as usize, file) {
        Err(error) => return error.to_ptr(),
        // An empty vector's pointer is not an allocation.
        Ok(contents) if contents.0.is_empty() => (ptr::null_mut(), 0),
        Ok(contents) => {
            let (data, length, _) = contents.0.into_raw_parts();
            (data, length)
        }
    };
    // SAFETY: The caller promises that it is writable.
    unsafe { size.write(length) };
    data
}

/// `first` says whether the data is the first that was written since the file was opened.
///
/// # Safety
///
/// `data` must be non-null, and lead to `size` bytes that do not change during the call.
#[no_mangle]
unsafe extern "C" fn serdes_sim_write(
    models: *mut serdes_sim_models,
    part: u32,
    file: serdes_sim_file,
    data: *const u8,
    size: usize,
    first: bool,
) -> c_int {
    // SAFETY: The caller passes live models, and such bytes.
    let (models, data) = unsafe { (Models::from_raw(models), slice::from_raw_parts(data, size)) };
    status(models.write(part as usize, file, data, first))
}

/// Lets what is due happen.
///
/// # Safety
///
/// As for the module.
#[no_mangle]
unsafe extern "C" fn serdes_sim_tick(models: *mut serdes_sim_models) {
    // SAFETY: The caller passes live models.
    unsafe { Models::from_raw(models) }.act(|_| ());
}

/// # Safety
///
/// As for the module.
#[no_mangle]
unsafe extern "C" fn serdes_sim_suspend(models: *mut serdes_sim_models, suspended: bool) {
    // SAFETY: The caller passes live models.
    unsafe { Models::from_raw(models) }.act(|board| board.suspend(suspended));
}

/// # Safety
///
/// As for the module.
#[no_mangle]
unsafe extern "C" fn serdes_sim_shutdown(models: *mut serdes_sim_models) {
    // SAFETY: The caller passes live models.
    unsafe { Models::from_raw(models) }.act(Board::shut_down);
}

/// Returns the level for a read, otherwise 0, or an error.
///
/// # Safety
///
/// As for the module.
#[no_mangle]
unsafe extern "C" fn serdes_sim_line(
    models: *mut serdes_sim_models,
    line: u32,
    access: serdes_sim_access,
) -> c_int {
    // SAFETY: The caller passes live models.
    let level = unsafe { Models::from_raw(models) }.act(|board| {
        let line = LineId::new(line).ok_or(EINVAL)?;
        let level = match access {
            SERDES_SIM_READ => return board.read_line(line),
            SERDES_SIM_RELEASE => None,
            SERDES_SIM_DRIVE_LOW => Some(false),
            SERDES_SIM_DRIVE_HIGH => Some(true),
        };
        board.drive_line(line, level).map(|()| false)
    });
    level.map_or_else(Error::to_errno, c_int::from)
}

/// # Safety
///
/// `msgs` must lead to `count` of `struct i2c_msg`, whose buffers nothing else uses.
#[no_mangle]
unsafe extern "C" fn serdes_sim_transfer(
    models: *mut serdes_sim_models,
    bus: u32,
    msgs: *mut c_void,
    count: u32,
) -> c_int {
    // SAFETY: The caller passes live models, and such messages.
    let (models, msgs): (_, &[i2c_msg]) = unsafe {
        (
            Models::from_raw(models),
            slice::from_raw_parts(msgs.cast(), count as usize),
        )
    };
    status(models.act(|board| {
        msgs.iter().enumerate().try_for_each(|(number, msg)| {
            let length = usize::from(msg.len);
            let message = if length == 0 {
                Message::Write(&[])
            } else if u32::from(msg.flags) & I2C_M_RD == 0 {
                // SAFETY: The buffer holds the `length` bytes to write.
                Message::Write(unsafe { slice::from_raw_parts(msg.buf, length) })
            } else {
                // SAFETY: The buffer has room for `length` bytes, which this initializes, and
                // the slice ends before the next message's begins.
                Message::Read(unsafe {
                    msg.buf.write_bytes(0, length);
                    slice::from_raw_parts_mut(msg.buf, length)
                })
            };
            board.message(bus, msg.addr, message, number == 0)
        })
    }))
}

/// # Safety
///
/// As for the module.
#[no_mangle]
unsafe extern "C" fn serdes_sim_report(
    models: *mut serdes_sim_models,
    part: u32,
    step: serdes_sim_step,
) {
    // SAFETY: The caller passes live models.
    unsafe { Models::from_raw(models) }.act(|board| board.report(part as usize, step));
}

/// Starts a display controller's output, or stops it.
///
/// # Safety
///
/// `video` must be null or valid.
#[no_mangle]
unsafe extern "C" fn serdes_sim_drive(
    models: *mut serdes_sim_models,
    part: u32,
    video: *const serdes_sim_video,
) {
    // SAFETY: The caller passes live models, and such a pointer.
    let (models, video) = unsafe { (Models::from_raw(models), video.as_ref().copied()) };
    models.act(|board| {
        if let Ok(Kind::Controller(controller)) = board.kind_mut(part as usize) {
            controller.video = video;
        }
    });
}

/// Sets up a CSI-2 receiver's PHY. A `link_hz` of 0 suits any rate.
///
/// # Safety
///
/// As for the module.
#[no_mangle]
unsafe extern "C" fn serdes_sim_tune(
    models: *mut serdes_sim_models,
    part: u32,
    link_hz: u64,
    continuous: bool,
) {
    // SAFETY: The caller passes live models.
    unsafe { Models::from_raw(models) }.act(|board| {
        if let Ok(Kind::CsiReceiver(receiver)) = board.kind_mut(part as usize) {
            receiver.tune(link_hz, continuous);
        }
    });
}

/// Gives the state of the lanes of the DS90UR910Q that is `part`, or that feeds it.
///
/// # Safety
///
/// `lanes` must be writable.
#[no_mangle]
unsafe extern "C" fn serdes_sim_read_lanes(
    models: *mut serdes_sim_models,
    part: u32,
    lanes: *mut serdes_sim_lanes,
) -> c_int {
    // SAFETY: The caller passes live models.
    let found = unsafe { Models::from_raw(models) }.act(|board| {
        board
            .deserializer(part as usize)
            .map(|chip| chip.lanes.state())
    });
    // SAFETY: The caller promises that it is writable.
    let written = found.map(|found| unsafe { lanes.write(found) });
    status(written.ok_or(ENODEV))
}

/// Returns the size of the frames that reach the receiver `part`, or zeros if none do.
///
/// # Safety
///
/// As for the module.
#[no_mangle]
unsafe extern "C" fn serdes_sim_frame_size(
    models: *mut serdes_sim_models,
    part: u32,
) -> serdes_sim_size {
    // SAFETY: The caller passes live models.
    let models = unsafe { Models::from_raw(models) };
    let stream = models.act(|board| packets::stream_to(board, part as usize));
    let (width, height) = stream.map_or((0, 0), |stream| (stream.size.width, stream.size.height));
    serdes_sim_size {
        width: width as u32,
        height: height as u32,
    }
}

/// Receives a frame. `ENOLINK` means that none is coming; other errors, that it is spoilt.
///
/// # Safety
///
/// `frame` must be writable for `width * height * 3` bytes.
#[no_mangle]
unsafe extern "C" fn serdes_sim_capture(
    models: *mut serdes_sim_models,
    part: u32,
    frame: *mut u8,
    width: u32,
    height: u32,
    red_first: bool,
) -> c_int {
    // SAFETY: The caller passes live models.
    let models = unsafe { Models::from_raw(models) };
    let Some(sender) = models.act(|board| packets::Sender::new(board, part as usize)) else {
        return errno(ENOLINK).to_errno();
    };
    let Some(size) = Size::new(width, height) else {
        return EINVAL.to_errno();
    };
    let order = if red_first {
        ByteOrder::Rgb
    } else {
        ByteOrder::Bgr
    };
    status(sender.capture(size, order, |y, row| {
        if y < size.height && row.len() == size.width * 3 {
            // SAFETY: Row `y` lies within the frame, which is not `row`'s allocation. User
            // space may have it mapped, so no reference to it is made.
            unsafe {
                frame
                    .add(y * row.len())
                    .copy_from_nonoverlapping(row.as_ptr(), row.len())
            };
        }
    }))
}

/// Sets up a parallel receiver's pins.
///
/// # Safety
///
/// `input` must be valid.
#[no_mangle]
unsafe extern "C" fn serdes_sim_listen(
    models: *mut serdes_sim_models,
    part: u32,
    input: *const serdes_sim_input,
) {
    // SAFETY: The caller passes live models, and such a pointer.
    let (models, input) = unsafe { (Models::from_raw(models), *input) };
    models.act(|board| {
        if let Ok(Kind::ParallelReceiver(receiver)) = board.kind_mut(part as usize) {
            receiver.input = Some(input);
        }
    });
}

/// Receives a frame from a parallel bus, and returns how many bytes came, whether or not they
/// fitted. `ENOLINK` means that none is coming.
///
/// # Safety
///
/// `frame` must be writable for `size` bytes.
#[no_mangle]
unsafe extern "C" fn serdes_sim_sample(
    models: *mut serdes_sim_models,
    part: u32,
    frame: *mut u8,
    size: usize,
) -> c_int {
    // SAFETY: The caller passes live models.
    let models = unsafe { Models::from_raw(models) };
    let store = |at: usize, bytes: &[u8]| {
        if at < size {
            let length = bytes.len().min(size - at);
            // SAFETY: That many bytes from `at` lie within the frame, which is not the allocation
            // of `bytes`. User space may have it mapped, so no reference to it is made.
            unsafe {
                frame
                    .add(at)
                    .copy_from_nonoverlapping(bytes.as_ptr(), length)
            };
        }
    };
    let sampling = models.act(|board| Sampling::new(board, part as usize));
    sampling
        .and_then(|sampling| sampling.ok_or(errno(ENOLINK))?.capture(store))
        .and_then(|total| Ok(c_int::try_from(total)?))
        .unwrap_or_else(Error::to_errno)
}

/// Says what a sensor's camera is to send while it runs.
///
/// # Safety
///
/// `image` must be valid.
#[no_mangle]
unsafe extern "C" fn serdes_sim_expose(
    models: *mut serdes_sim_models,
    part: u32,
    image: *const serdes_sim_image,
) {
    // SAFETY: The caller passes live models, and such a pointer.
    let (models, image) = unsafe { (Models::from_raw(models), *image) };
    models.act(|board| {
        if let Ok(Kind::Source(source)) = board.kind_mut(part as usize) {
            source.image = Some(image);
        }
    });
}

/// Starts or stops a source subdevice's camera.
///
/// # Safety
///
/// As for the module.
#[no_mangle]
unsafe extern "C" fn serdes_sim_run(models: *mut serdes_sim_models, part: u32, on: bool) -> c_int {
    // SAFETY: The caller passes live models.
    let models = unsafe { Models::from_raw(models) };
    status(models.act(|board| match board.kind_mut(part as usize)? {
        Kind::Source(source) => source.run(on),
        _ => Err(EINVAL),
    }))
}

/// Fails to compile unless each function has the type that C declares for it.
macro_rules! check_declarations {
    ($($name:ident),* $(,)?) => {$(
        const _: () = {
            let _ = [bindings::$name, $name];
        };
    )*};
}

check_declarations!(
    serdes_sim_new,
    serdes_sim_free,
    serdes_sim_name,
    serdes_sim_has_picture,
    serdes_sim_read,
    serdes_sim_write,
    serdes_sim_tick,
    serdes_sim_suspend,
    serdes_sim_shutdown,
    serdes_sim_line,
    serdes_sim_transfer,
    serdes_sim_report,
    serdes_sim_drive,
    serdes_sim_tune,
    serdes_sim_read_lanes,
    serdes_sim_frame_size,
    serdes_sim_capture,
    serdes_sim_listen,
    serdes_sim_sample,
    serdes_sim_expose,
    serdes_sim_run,
);
