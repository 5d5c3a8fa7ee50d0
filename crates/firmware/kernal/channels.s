; Logical files and the input and output channels. A routine that can fail returns with carry set and the
; error's number in A. Tape and RS-232 are not present.

!zone channels

.MOST_FILES = 10
.SECONDARY  = $60               ; serial commands, with a channel number
.CLOSE      = $e0
.OPEN       = $f0

* = $fdf9
; SETNAM. In: A = length, X/Y = address.
file_set_name
        stx FNADR
        sty FNADR+1
        sta FNLEN
        rts

* = $fe00
; SETLFS. In: A = logical file, X = device, Y = secondary address (bit 7: none).
file_set_numbers
        sty SA
        stx FA
        sta LA
        rts

* = $fe07
; READST. Out: A = the status, with N and Z.
file_read_status
        lda #FILE_RS232
        cmp FA
        bne +
        lda RSSTAT
        rts
+       lda STATUS
        rts

* = $fe18
; SETMSG. In: A = MSGFLG.
file_set_messages
        sta MSGFLG
        lda STATUS
* = $fe1c
; Adds the bits of A to STATUS.
file_add_status
        ora STATUS
        sta STATUS
        rts

* = $fe21
; SETTMO.
file_set_timeout
        sta TIMOUT
        rts

* = $f13e
; GETIN. Out: A = a byte. From the keyboard it does not wait: 0, with Z set, is no key.
file_get
        lda DFLTN
        bne file_read
* = $f142
        lda NDX
        clc
        beq +
        sei
        jmp editor_take_key
+       rts

* = $f157
; CHRIN. Out: A = a byte, carry clear. Keeps X and Y.
file_read
        lda DFLTN
        beq .read_line
        cmp #FILE_SCREEN
        bcc .nothing_to_read
        beq .read_screen
        lda STATUS
        bne .nothing_to_read
        jmp serial_read
.nothing_to_read
        lda #PETSCII_RETURN
        clc
        rts
.read_screen
        sta CRSW
        lda LNMX
        sta INDX
        jmp editor_read
.read_line
        lda TBLX
        sta LXSP
        lda PNTR
        sta LXSP+1
        jmp editor_read

* = $f1ca
; CHROUT. In: A = a byte. Out: carry clear. Keeps A, X and Y.
file_write
        pha
        lda DFLTO
        cmp #FILE_SCREEN
        bne +
        pla
        jmp editor_print
+       pla
        bcc +
        jmp serial_write
+       rts

* = $f20e
; CHKIN. In: X = logical file.
file_select_input
        jsr .find_and_clear_status
        bne .not_open
        jsr .recall
        cmp #FILE_SERIAL
        bcc +
        jsr serial_talk
        jsr file_talk_on_channel
        bit STATUS
        bmi .not_present
        lda FA
+       sta DFLTN
        clc
        rts
.not_open
        jmp file_not_open
.not_present
        jmp file_device_not_present

; Follows TALK with SA, if there is one, and turns the bus around.
file_talk_on_channel
        bit STATUS
        bmi ++
        lda SA
        bmi +
        jmp serial_talk_second
+       jmp serial_turn_around
++      rts

* = $f250
; CHKOUT. In: X = logical file.
file_select_output
        jsr .find_and_clear_status
        bne .not_open
        jsr .recall
        bne +
        jmp file_not_output
+       cmp #FILE_SERIAL
        bcc +
        jsr serial_listen
        jsr .listen_on_channel
        bit STATUS
        bmi .not_present
        lda FA
+       sta DFLTO
        clc
        rts

.listen_on_channel
        lda SA
        bmi +
        jmp serial_second
+       jmp serial_release_atn

* = $f291
; CLOSE. In: A = logical file. One that is not open is no error.
file_close
        jsr .find
        bne .closed
        jsr .recall
        cmp #FILE_SERIAL
        bcc +
        jsr file_close_on_bus
+       dec LDTND               ; the last entry fills the gap
        ldy LDTND
        lda SAT,y
        sta SAT,x
        lda FAT,y
        sta FAT,x
        lda LAT,y
        sta LAT,x
.closed
        clc
        rts

* = $f30f
; In: X = logical file. Out: as .find.
.find_and_clear_status
        lda #0
        sta STATUS
        txa
* = $f314
; In: A = logical file. Out: Z set if it is open, and then X = its place in the tables.
.find
        ldx LDTND
-       dex
        bmi +
        cmp LAT,x
        bne -
+       rts

* = $f31f
; Sets LA, SA and FA from place X in the tables. Out: A = FA, with N and Z.
.recall
        lda SAT,x
        sta SA
        lda LAT,x
        sta LA
        lda FAT,x
        sta FA
        rts

* = $f32f
; CLALL. Forgets all files without telling their devices.
file_forget_all
        lda #0
        sta LDTND
* = $f333
; CLRCHN. Back to the keyboard and the screen. Out: A = 0, with Z set. Keeps Y.
file_clear_channels
        ldx #FILE_SCREEN
        cpx DFLTO
        bcs +
        jsr serial_unlisten
+       stx DFLTO
        cpx DFLTN
        bcs +
        jsr serial_untalk
+       lda #FILE_KEYBOARD
        sta DFLTN
        rts

* = $f34a
; OPEN. In: what SETLFS and SETNAM set.
file_open
        ldx LA
        bne +
        jmp file_not_input      ; Commodore's choice of error for file 0
+       jsr .find_and_clear_status
        bne +
        jmp file_already_open
+       ldx LDTND
        cpx #.MOST_FILES
        bcc +
        jmp file_too_many
+       ldy FA
        cpy #FILE_TAPE
        beq .absent
        cpy #FILE_RS232
        beq .absent
        inc LDTND
        sta LAT,x
        tya
        sta FAT,x
        lda #.SECONDARY
        ora SA
        sta SA
        sta SAT,x
        cpy #FILE_SERIAL
        bcs file_open_on_bus
        rts
.absent
        jmp file_device_not_present

* = $f3d5
; Sends the file name to channel SA of device FA, if there are both a channel and a name.
file_open_on_bus
        lda SA
        bmi .opened
        lda FNLEN
        beq .opened
        ldy #0
        sty STATUS
        lda FA
        jsr serial_listen
        lda #.OPEN
        ora SA
        jsr serial_second
        bit STATUS
        bmi .absent
-       lda (FNADR),y
        jsr serial_write
        iny
        cpy FNLEN
        bne -
        jsr serial_unlisten
.opened
        clc
        rts

* = $f642
; Closes channel SA of device FA, if there is a channel. Out: carry clear. Keeps X and Y.
file_close_on_bus
        lda SA
        bmi +
        lda FA
        jsr serial_listen
        lda SA
        and #$0f
        ora #.CLOSE
        jsr serial_second
        jsr serial_unlisten
+       clc
        rts

; The errors, three bytes apart. Each clears the channels, and prints its number if MSGFLG asks.
* = $f6fb
!macro file_error .number {
        lda #.number
        +kernal_skip
}
file_too_many           +file_error 1
file_already_open       +file_error 2
file_not_open           +file_error 3
file_not_found          +file_error 4
file_device_not_present +file_error 5
file_not_input          +file_error 6
file_not_output         +file_error 7
file_name_missing       +file_error 8
file_illegal_device     lda #9
        pha
        jsr CLRCHN
        bit MSGFLG
        bvc +
        ldy #file_text_error - file_texts
        jsr file_print_text
        pla
        pha
        ora #'0'
        jsr CHROUT
+       pla
        sec
        rts
