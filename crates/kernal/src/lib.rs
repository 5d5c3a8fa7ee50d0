//! KERNAL I/O shims: a console transcript, a virtual disk drive and a printer.
