//! Reads the desk's events from standard input, as `eth_getLogs` gives them.

#[path = "desk/mod.rs"]
mod generated;

use std::error::Error;

use alloy_primitives::LogData;
use alloy_sol_types::{SolEventInterface, sol};
use generated::{Invoice, PurchaseOrder, Receipt};

sol! {
    interface Desk {
        event Ordered(bytes32 indexed key, bytes data);
        event Invoiced(bytes32 indexed key, bytes data);
        event Shipped(bytes32 indexed key, bytes data);
        event Credited(bytes32 indexed key, bytes data);
        event Amended(bytes32 indexed key, bytes data);
        event Settled(bytes32 indexed key, bytes data);
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let logs: Vec<LogData> = serde_json::from_reader(std::io::stdin())?;
    for log in logs {
        match Desk::DeskEvents::decode_raw_log(log.topics(), &log.data)? {
            Desk::DeskEvents::Ordered(event) => {
                let order = PurchaseOrder::from_bytes(&event.data)?;
                println!("{}: ordered {} lines for {}", order.id, order.lines.len(), order.total);
            }
            Desk::DeskEvents::Invoiced(event) => {
                let invoice = Invoice::from_bytes(&event.data)?;
                println!("{}: invoiced {}", invoice.order_id, invoice.amount.add(invoice.tax)?);
            }
            Desk::DeskEvents::Settled(event) => {
                let receipt = Receipt::from_bytes(&event.data)?;
                println!("{}: paid {} units", receipt.order_id, receipt.paid.to_units(6)?);
            }
            _ => {}
        }
    }
    Ok(())
}
