; LOAD, VERIFY and SAVE on the serial bus, and their messages.

!zone load_save

.LOAD_CHANNEL = $60
.SAVE_CHANNEL = $61

* = $f49e
; LOAD. In: A = 0 to load, else verify; X/Y = the address, used if SA = 0; what SETLFS and SETNAM set.
; Out: X/Y = EAL = the end plus one; or carry set and A = the error, which is 0 for RUN/STOP.
file_load_through_vector
        sty MEMUSS+1
        stx MEMUSS
        jmp (ILOAD)

* = $f4a5
file_load
        sta VERCK
        jsr .check_request
        bcs .return
        jsr .say_searching
        ldx SA                  ; the serial routines keep X
        lda #.LOAD_CHANNEL
        sta SA
        jsr file_open_on_bus
        bcs .return
        lda FA
        jsr serial_talk
        jsr file_talk_on_channel
        bit STATUS
        bpl +
        jmp file_device_not_present
+       jsr serial_read
        sta EAL
        lda #ST_READ_TIMEOUT
        bit STATUS
        beq +
        jmp file_not_found
+       jsr serial_read
        sta EAL+1
        txa
        bne +
        ldx MEMUSS
        stx EAL
        ldx MEMUSS+1
        stx EAL+1
+       jsr .say_loading
.next_byte
        lda #<!ST_READ_TIMEOUT
        and STATUS
        sta STATUS
        jsr STOP                ; through its vector for every byte: files start themselves by loading over it
        beq .stop_loading
        jsr serial_read
        jsr .take_byte
        bit STATUS
        bvc .next_byte
        lda #ST_READ_TIMEOUT    ; a drive that fell silent is asked again, until RUN/STOP
        bit STATUS
        bne .next_byte
        jsr serial_untalk
        jsr file_close_on_bus
        jmp .loaded
.return
        rts
.stop_loading
        jsr serial_untalk
        jmp .stopped

; Stores or compares the byte in A, if one came.
.take_byte
        tax
        lda #ST_READ_TIMEOUT
        bit STATUS
        bne ++
        txa
        ldy #0
        ldx VERCK
        bne .compare
        sta (EAL),y
.taken
        inc EAL
        bne ++
        inc EAL+1
++      rts
.compare
        cmp (EAL),y
        beq .taken
        lda #ST_MISMATCH
        jsr file_add_status
        bne .taken              ; always

; Clears STATUS. Out: an error, unless FA is on the bus and there is a file name.
.check_request
        lda #0
        sta STATUS
        ldx FA
        cpx #FILE_SERIAL
        bcs ++
        dex                     ; FILE_TAPE
        bne +
        jmp file_device_not_present
+       jmp file_illegal_device
++      lda FNLEN
        bne +
        jmp file_name_missing
+       clc
        rts

* = $f5a9
; Fast loaders end here too.
.loaded
        ldy EAL+1
        ldx EAL
        clc
        rts

* = $f5af
.say_searching
        ldy #.text_searching - file_texts
        bit MSGFLG
        bpl .said
        jsr file_print_text
        +kernal_run_into $f5c1
.print_name
        ldy #0
-       cpy FNLEN
        beq .said
        lda (FNADR),y
        jsr CHROUT
        iny
        bne -
.said   rts

* = $f5d2
.say_loading
        ldy #.text_loading - file_texts
        lda VERCK
        beq +
        ldy #.text_verifying - file_texts
+       jmp .say

* = $f5dd
; SAVE. In: A = the zero-page address of a pointer to the start; X/Y = the end plus one; what SETLFS and SETNAM
; set. Out: carry set and A = the error, which is 0 for RUN/STOP.
file_save_through_vector
        sty EAL+1
        stx EAL
        tax
        lda 1,x
        ldy 0,x
        sty STAL
        sta STAL+1
        jmp (ISAVE)

* = $f5ed
file_save
        jsr .check_request
        bcs .failed
        lda #.SAVE_CHANNEL
        sta SA
        jsr file_open_on_bus
        bcs .failed
        jsr .say_saving
        lda FA
        jsr serial_listen
        lda SA
        jsr serial_second
        lda STAL
        sta SAL
        jsr serial_write
        lda STAL+1
        sta SAL+1
        jsr .send_memory
        php
        jsr serial_unlisten
        plp
        bcc .stopped
        jmp file_close_on_bus
.stopped
        jsr file_close_on_bus
        lda #0
        sec
.failed
        rts

* = $f68f
.say_saving
        bit MSGFLG
        bpl +
        jmp .print_saving
+       rts

* = $f0bd                       ; room
; Sends A, then memory from SAL up to EAL. Out: carry clear if RUN/STOP cut it short.
.send_memory
        jsr serial_write
        lda SAL
        cmp EAL
        lda SAL+1
        sbc EAL+1
        bcs ++
        jsr STOP
        clc
        beq ++
        ldy #0
        lda (SAL),y
        inc SAL
        bne .send_memory
        inc SAL+1
        bcc .send_memory        ; always
++      rts

.print_saving
        ldy #.text_saving - file_texts
        jsr file_print_text
        jmp .print_name

; Prints the text at offset Y, if MSGFLG asks for such messages.
.say
        bit MSGFLG
        bpl +
file_print_text
        lda file_texts,y
        beq +
        jsr CHROUT
        iny
        bne file_print_text
+       rts

file_texts
file_text_error !text PETSCII_RETURN, "I/O ERROR #", 0
.text_searching !text PETSCII_RETURN, "SEARCHING FOR ", 0
.text_loading   !text PETSCII_RETURN, "LOADING", 0
.text_verifying !text PETSCII_RETURN, "VERIFYING", 0
.text_saving    !text PETSCII_RETURN, "SAVING ", 0
