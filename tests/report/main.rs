//! The reports, the flow chart, `compare` and `estimate`, through the binary.

mod chart;
mod compare;
mod datapath;
mod documents;
mod drawing;
mod estimate;
mod loops;
mod papers;
mod ports;
mod reading;
#[path = "../support/mod.rs"]
mod support;
mod timing;
