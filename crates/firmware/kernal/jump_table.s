; The official entry points, and the 6510's vectors.

* = $ff80
        !byte 3                 ; the revision of Commodore's KERNAL that this one behaves like

* = CINT   : jmp system_init_screen
* = IOINIT : jmp system_init_io
* = RAMTAS : jmp system_init_memory
* = RESTOR : jmp system_default_vectors
* = VECTOR : jmp system_copy_vectors
* = SETMSG : jmp file_set_messages
* = SECOND : jmp serial_second
* = TKSA   : jmp serial_talk_second
* = MEMTOP : jmp system_memory_top
* = MEMBOT : jmp system_memory_bottom
* = SCNKEY : jmp key_scan
* = SETTMO : jmp file_set_timeout
* = ACPTR  : jmp serial_read
* = CIOUT  : jmp serial_write
* = UNTLK  : jmp serial_untalk
* = UNLSN  : jmp serial_unlisten
* = LISTEN : jmp serial_listen
* = TALK   : jmp serial_talk
* = READST : jmp file_read_status
* = SETLFS : jmp file_set_numbers
* = SETNAM : jmp file_set_name
* = OPEN   : jmp (IOPEN)
* = CLOSE  : jmp (ICLOSE)
* = CHKIN  : jmp (ICHKIN)
* = CHKOUT : jmp (ICKOUT)
* = CLRCHN : jmp (ICLRCH)
* = CHRIN  : jmp (IBASIN)
* = CHROUT : jmp (IBSOUT)
* = LOAD   : jmp file_load_through_vector
* = SAVE   : jmp file_save_through_vector
* = SETTIM : jmp system_set_time
* = RDTIM  : jmp system_read_time
* = STOP   : jmp (ISTOP)
* = GETIN  : jmp (IGETIN)
* = CLALL  : jmp (ICLALL)
* = UDTIM  : jmp system_tick
* = SCREEN : jmp editor_size
* = PLOT   : jmp editor_plot
* = IOBASE : jmp system_io_base

* = $fffa
        !word system_nmi, system_reset, system_irq
