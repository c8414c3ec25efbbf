// SPDX-License-Identifier: GPL-2.0

//! Making a subdevice from its description.

use super::{
    callbacks::TABLES,
    class,
    controls::{Controls, Handler, Kind},
    object::{mutex_as_raw, Inner, Listeners, Stage, Subdevice},
    pad::{Direction, Pad},
    upstream::Upstream,
};
use crate::bindings;
use core::ptr;
use kernel::{
    device::{Bound, Device},
    error::to_result,
    new_mutex,
    prelude::*,
    sync::{atomic::Atomic, Arc},
    types::Opaque,
};

/// A `MEDIA_ENT_F_*` entity function.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub struct Function(u32);

impl Function {
    /// Makes pictures.
    pub const CAMERA_SENSOR: Self = Self(bindings::MEDIA_ENT_F_CAM_SENSOR);
    /// Converts video from one kind of bus to another.
    pub const INTERFACE_BRIDGE: Self = Self(bindings::MEDIA_ENT_F_VID_IF_BRIDGE);
}

/// What a subdevice is made of.
pub struct Description<'a> {
    /// What it does.
    pub function: Function,
    /// Its pads, numbered like the ports of its firmware node. Exactly one must be a source.
    pub pads: &'a [Direction],
    /// Its controls.
    pub controls: Controls,
}

impl Subdevice {
    /// Creates a subdevice for `dev`, named after its driver and itself.
    pub fn new(dev: &Device<Bound>, description: &Description<'_>) -> Result<Arc<Self>> {
        Self::create(dev, description, Kind::Csi2)
    }

    /// Creates a subdevice for a [`Bridge`](super::Bridge), named after `chip` and `dev`.
    ///
    /// Pad 0 is its sink and pad 1 its source. Its one control is `V4L2_CID_PIXEL_RATE`.
    #[inline]
    pub fn bridge(dev: &Device<Bound>, chip: &str) -> Result<Arc<Self>> {
        let description = Description {
            // i.MX7's receiver takes an interface bridge for one that receives CSI-2.
            function: Function(bindings::MEDIA_ENT_F_DV_DECODER),
            pads: &[Direction::Sink, Direction::Source],
            controls: Controls {
                pixel_rate: 0,
                pixel_rates: 0..=u32::MAX.into(),
                test_patterns: &[],
            },
        };
        let this = Self::create(dev, &description, Kind::Bridge)?;
        // SAFETY: `this` is not shared yet, and no more than the length of `chip` is read.
        unsafe {
            let raw = this.as_raw();
            (*raw).entity.ops = &TABLES.bridge;
            let name = &mut (*raw).name;
            bindings::snprintf(
                name.as_mut_ptr(),
                name.len(),
                c"%.*s %s".as_char_ptr(),
                c_int::try_from(chip.len())?,
                chip.as_ptr(),
                kapi::device::raw_name(dev),
            );
        }
        Ok(this)
    }

    fn create(dev: &Device<Bound>, description: &Description<'_>, kind: Kind) -> Result<Arc<Self>> {
        let count = u16::try_from(description.pads.len())?;
        let mut pads = KVec::with_capacity(count.into(), GFP_KERNEL)?;
        let mut source = None;
        for (index, direction) in (0..count.into()).zip(description.pads) {
            let flags = match direction {
                Direction::Sink => bindings::MEDIA_PAD_FL_SINK,
                Direction::Source if source.replace(Pad(index)).is_some() => return Err(EINVAL),
                Direction::Source => bindings::MEDIA_PAD_FL_SOURCE,
            };
            let pad = bindings::media_pad {
                flags: flags as c_ulong,
                ..Default::default()
            };
            pads.push_within_capacity(Opaque::new(pad))
                .map_err(|_| ENOMEM)?;
        }

        let inner = Inner {
            stage: Stage::New,
            driver: None,
            upstream: Upstream::None,
            watchers: 0,
        };
        let listeners = Listeners {
            node: ptr::null_mut(),
            receiver: false,
            streaming: false,
            watched: false,
        };
        let this = Arc::pin_init(
            try_pin_init!(Self {
                raw: Opaque::zeroed(),
                notifier: Opaque::zeroed(),
                controls <- Handler::new(&description.controls),
                ioctl <- new_mutex!((), "Subdevice::ioctl"),
                state_lock <- new_mutex!((), "Subdevice::state_lock"),
                inner <- new_mutex!(inner, "Subdevice::inner"),
                listeners <- new_mutex!(listeners, "Subdevice::listeners"),
                state_class <- class::new(),
                inner_class <- class::new(),
                opening: Atomic::new(0),
                gone: Atomic::new(0),
                pads,
                source: source.ok_or(EINVAL)?,
                kind,
                dev: dev.into(),
            }),
            GFP_KERNEL,
        )?;

        // SAFETY: `this` is pinned and not shared yet, and everything that the C structures are
        // given to point to is static or a part of it. A bound device has a driver, with a name.
        unsafe {
            class::assign(mutex_as_raw(&this.state_lock), &this.state_class);
            class::assign(mutex_as_raw(&this.inner), &this.inner_class);

            let raw = this.as_raw();
            bindings::v4l2_subdev_init(raw, &TABLES.subdev);
            (*raw).internal_ops = &TABLES.internal;
            (*raw).flags =
                bindings::V4L2_SUBDEV_FL_HAS_DEVNODE | bindings::V4L2_SUBDEV_FL_HAS_EVENTS;
            (*raw).dev = kapi::device::as_raw(dev);
            (*raw).state_lock = mutex_as_raw(&this.state_lock);
            (*raw).ctrl_handler = this.controls.fill(
                &description.controls,
                kind,
                (*raw).state_lock,
                &TABLES.control,
            )?;
            (*raw).entity.function = description.function.0;
            (*raw).entity.ops = &TABLES.entity;

            let name = &mut (*raw).name;
            bindings::snprintf(
                name.as_mut_ptr(),
                name.len(),
                c"%s %s".as_char_ptr(),
                (*(*kapi::device::as_raw(dev)).driver).name,
                kapi::device::raw_name(dev),
            );

            let pads = Opaque::cast_into(this.pads.as_ptr());
            to_result(bindings::media_entity_pads_init(
                &raw mut (*raw).entity,
                count,
                pads,
            ))?;
        }
        Ok(this)
    }
}
