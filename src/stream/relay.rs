//! Reading or writing a pipe or a device on another thread, so that the wait for it can be given up.

use std::io::{self, ErrorKind, Read, Write};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread;

use crate::clock::WAIT_STEP;

/// The thread does one transfer at a time, and only when asked: it never reads ahead.
pub struct Relay {
    requests: Sender<Vec<u8>>,
    replies: Receiver<io::Result<Vec<u8>>>,
    is_busy: bool,
}

impl Relay {
    fn start(mut transfer: impl FnMut(Vec<u8>) -> io::Result<Vec<u8>> + Send + 'static) -> io::Result<Relay> {
        let ((requests, asked), (done, replies)) = (mpsc::channel(), mpsc::channel());
        let serve = move || _ = asked.iter().try_for_each(|block| done.send(transfer(block)));
        thread::Builder::new().stack_size(128 << 10).spawn(serve)?;
        Ok(Relay { requests, replies, is_busy: false })
    }

    pub fn reading(mut reader: impl Read + Send + 'static) -> io::Result<Relay> {
        Relay::start(move |mut block| {
            let count = reader.read(&mut block)?;
            block.truncate(count);
            Ok(block)
        })
    }

    pub fn writing(mut writer: impl Write + Send + 'static) -> io::Result<Relay> {
        Relay::start(move |block| writer.write_all(&block).map(|()| block))
    }

    /// Up to `count` bytes, or `WouldBlock` after a short wait.
    pub fn read(&mut self, count: usize) -> io::Result<Vec<u8>> {
        if !self.is_busy {
            self.request(vec![0; count]);
        }
        self.reply()
    }

    /// Empties `bytes` and waits until they are written. After `WouldBlock`, call it again.
    pub fn write(&mut self, bytes: &mut Vec<u8>) -> io::Result<()> {
        if self.is_busy {
            self.reply()?;
        }
        if !bytes.is_empty() {
            self.request(std::mem::take(bytes));
            self.reply()?;
        }
        Ok(())
    }

    fn request(&mut self, block: Vec<u8>) {
        // If the thread has gone, the reply says so.
        _ = self.requests.send(block);
        self.is_busy = true;
    }

    fn reply(&mut self) -> io::Result<Vec<u8>> {
        let reply = self.replies.recv_timeout(WAIT_STEP);
        self.is_busy = matches!(reply, Err(RecvTimeoutError::Timeout));
        reply.map_err(|_| if self.is_busy { ErrorKind::WouldBlock } else { ErrorKind::BrokenPipe })?
    }
}
