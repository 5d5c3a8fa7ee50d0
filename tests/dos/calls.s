; Uses drive 8 as machine code does, and prints "ABC ABC 62 SAVED 2".

STATUS = $90
IOPEN  = $031a
BUFFER = $c000
EXIT   = $d7ff
SECOND = $ff93
SETMSG = $ff90
TKSA   = $ff96
ACPTR  = $ffa5
CIOUT  = $ffa8
UNTLK  = $ffab
UNLSN  = $ffae
LISTEN = $ffb1
TALK   = $ffb4
READST = $ffb7
SETLFS = $ffba
SETNAM = $ffbd
OPEN   = $ffc0
CLOSE  = $ffc3
CHKIN  = $ffc6
CHKOUT = $ffc9
CLRCHN = $ffcc
CHRIN  = $ffcf
CHROUT = $ffd2
LOAD   = $ffd5
SAVE   = $ffd8
POINTER = $fb

; Makes file 2, on channel 2 of drive 8, the current one.
!macro file .name, .length {
        lda #.length
        ldx #<.name
        ldy #>.name
        jsr SETNAM
        lda #2
        ldx #8
        tay
        jsr SETLFS
}

        lda #0
        jsr SETMSG
        lda IOPEN
        sta chain+1
        lda IOPEN+1
        sta chain+2
        lda #<hook
        sta IOPEN
        lda #>hook
        sta IOPEN+1

; A file through the KERNAL's file routines.
        +file text, 4
        jsr OPEN
        ldx #2
        jsr CHKIN
-       jsr CHRIN
        jsr CHROUT
        jsr READST
        beq -
        jsr finish
        +file out, 7
        jsr OPEN
        ldx #2
        jsr CHKOUT
        lda #'W'
        jsr CHROUT
        jsr CLRCHN
        lda #2
        jsr CLOSE

; The same file on the bare bus, then the error for one that is not there.
        lda #'*'
        jsr bus_open
        lda #$63
        jsr bus_talk
-       jsr ACPTR
        jsr CHROUT
        lda STATUS
        beq -
        jsr UNTLK
        jsr space
        lda #'X'
        jsr bus_open
        lda #$6f
        jsr bus_talk
        jsr ACPTR
        jsr CHROUT
        jsr ACPTR
        jsr CHROUT
        jsr UNTLK
        jsr space

; SAVE, and LOAD to another place. LOAD gives the end address.
        +file copy, 4
        lda #<saved
        sta POINTER
        lda #>saved
        sta POINTER+1
        lda #POINTER
        ldx #<(saved + 5)
        ldy #>(saved + 5)
        jsr SAVE
        lda #2
        ldx #8
        ldy #0
        jsr SETLFS
        lda #0
        ldx #<BUFFER
        ldy #>BUFFER
        jsr LOAD
        stx POINTER
        ldx #0
-       lda BUFFER,x
        jsr CHROUT
        inx
        cpx POINTER
        bne -
        jsr space
        lda opens
        jsr CHROUT
        lda #0
        sta EXIT
        rts

; Counts the calls of OPEN, and passes them on.
hook    inc opens
chain   jmp $ffff

; Closes file 2 and prints a space.
finish  jsr CLRCHN
        lda #2
        jsr CLOSE
space   lda #' '
        jmp CHROUT

; Opens channel 3 with the name "T" and the character in A.
bus_open
        pha
        lda #8
        jsr LISTEN
        lda #$f3
        jsr SECOND
        lda #'T'
        jsr CIOUT
        pla
        jsr CIOUT
        jmp UNLSN

; Makes the drive talk, with the secondary address in A.
bus_talk
        pha
        lda #0
        sta STATUS
        lda #8
        jsr TALK
        pla
        jmp TKSA

text    !text "TEXT"
out     !text "OUT,S,W"
copy    !text "COPY"
saved   !text "SAVED"
opens   !text "0"
