//! A reader for each format of graphs. [`reader`] chooses among them.

mod adjacency;
mod agreement;
mod changes;
mod comments;
mod companions;
mod delimited;
mod direction;
mod end_cells;
mod frame;
mod graphml;
mod known;
mod layouts;
mod lines;
mod list_shape;
mod matrix_market;
mod metis;
mod numeric;
mod pajek;
mod pajek_names;
#[cfg(feature = "parquet")]
mod parquet;
mod reader;
mod reading;
mod rows;
mod scan;
#[cfg(feature = "workbooks")]
mod sheets;
mod top;

pub(super) use frame::read as read_frame_rows;
pub(super) use reader::Reader;
