; EasyAPI, the flash driver that EasyFlash programs call, for the Am29F040.
;
; A program copies these three pages to any page boundary in RAM and calls init, which puts a jump table and a few
; routines into the cartridge's RAM. So the code here only branches, and calls nothing but those routines.
; Every call leaves the cartridge in 16 KiB mode, and keeps the registers that it returns nothing in.

STACK = $0100
BANK_REGISTER = $de00
CONTROL_REGISTER = $de02
RESIDENT = $df80
FETCHER = $dffc                 ; LDA abs,X and RTS, while init copies

MODE_16K = $07
MODE_ULTIMAX = $85              ; with the LED on
BANKS = 64
ROML = $8000
ROMH = $a000
ULTIMAX_ROMH = $e000
BOTH_CHIPS = $d0                ; the pointer's mode that takes ROML and ROMH in turn

FIRST_KEY_AT = $0555
SECOND_KEY_AT = $02aa
FIRST_KEY = $aa
SECOND_KEY = $55
AUTOSELECT = $90
PROGRAM = $a0
ERASE = $80
ERASE_SECTOR = $30
RESET = $f0
TIMED_OUT = $20                 ; in the status that a busy chip gives
ERASED = $ff

OPCODE_LDA = $ad
OPCODE_LDA_X = $bd
OPCODE_STA = $8d
OPCODE_RTS = $60

* = 0
        !text "eapi"
        !pet "Breadbin 29F040", 0

; Installs the driver and selects bank 0. Out: A = device code, X = manufacturer code, Y = banks, C clear.
init    php
        sei
        lda #OPCODE_RTS
        sta FETCHER + 3
        jsr FETCHER + 3         ; leaves this page's number below the stack pointer
        tsx
        ldy STACK,x
        sty FETCHER + 2
        lda #<resident_image
        sta FETCHER + 1
        lda #OPCODE_LDA_X
        sta FETCHER
        ldx #resident_end - RESIDENT - 1
-       jsr FETCHER
        sta RESIDENT,x
        dex
        bpl -
        ldx #jump_table_end - RESIDENT - 3
-       tya
        clc
        adc RESIDENT + 2,x
        sta RESIDENT + 2,x
        dex
        dex
        dex
        bpl -

        lda #0
        sta BANK_REGISTER
        ldy #>(ROML + FIRST_KEY_AT)
        lda #AUTOSELECT
        jsr command
        lda #0
        sta access + 1
        jsr read_again
        sta saved_x
        inc access + 1
        jsr read_again
        sta saved_a
        lda #RESET
        jsr command
        plp
        lda saved_a
        ldx saved_x
        ldy #BANKS
        clc
        rts

resident_image
!pseudopc RESIDENT {
        jmp write_flash
        jmp erase_sector
        jmp set_bank
        jmp get_bank
        jmp set_pointer
        jmp set_length
        jmp read_and_advance
        jmp write_and_advance
        jmp no_slots            ; set slot
        jmp no_slots            ; get slot
jump_table_end

; Sends the two keys and a command. In: A = command, Y = high byte of the chip's FIRST_KEY_AT. Keeps Y.
command pha
        lda #FIRST_KEY
        ldx #<FIRST_KEY_AT
        jsr write_chip
        tya
        pha
        eor #>(FIRST_KEY_AT XOR SECOND_KEY_AT)
        tay
        lda #SECOND_KEY
        ldx #<SECOND_KEY_AT
        jsr write_chip
        pla
        tay
        pla
        ldx #<FIRST_KEY_AT
; Writes in Ultimax mode. In: A = byte, X/Y = address. Keeps A and Y.
write_chip
        stx access + 1
        sty access + 2
        ldx #OPCODE_STA
        bne +
; Reads the address last written, in Ultimax mode. Out: A = byte. Keeps Y.
read_again
        ldx #OPCODE_LDA
+       stx access
        ldx #MODE_ULTIMAX
        stx CONTROL_REGISTER
access  sta ROML
        ldx #MODE_16K
        stx CONTROL_REGISTER
        rts

; Reads at the pointer, in 16 KiB mode. Out: A = byte.
read_pointer
        lda ROML
        rts

bank    !byte 0
mode    !byte 0
length  !byte 0, 0, 0
saved_a !byte 0
saved_x !byte 0
saved_y !byte 0
expected !byte 0
status  !byte 0
advances !byte 0                ; bit 7: the pointer moves on after this write
resident_end
}
pointer = read_pointer + 1
!if resident_end > FETCHER { !error "the resident part does not fit the cartridge's RAM" }

; In: A = bank.
set_bank
        sta bank
        sta BANK_REGISTER
no_slots
        rts

; Out: A = bank.
get_bank
        lda bank
        rts

; In: A = $D0 to go on from ROML into ROMH, else to stay in one chip; X/Y = address.
set_pointer
        php
        sta mode
        stx pointer
        tya
        and #>(ROMH + $1fff)
        sta pointer + 1
        lda mode
        plp
        rts

; In: X/Y/A = the bytes that read_and_advance may read, low byte first.
set_length
        stx length
        sty length + 1
        sta length + 2
        rts

; Erases eight banks of one chip. In: A = the first, Y = high byte of the chip's address. Out: C set on failure.
erase_sector
        sta saved_a
        stx saved_x
        sty saved_y
        lsr advances
        php
        sei
        sta BANK_REGISTER
        cpy #>ROMH
        ldy #>(ROML + FIRST_KEY_AT)
        bcc +
        ldy #>(ULTIMAX_ROMH + FIRST_KEY_AT)
+       lda #ERASE
        jsr command
        lda #ERASE_SECTOR
        jsr command
        lda #ERASED
        bne await_chip

; Programs the byte at the pointer, and moves the pointer on. In: A = byte. Out: C set on failure.
write_and_advance
        stx saved_x
        sty saved_y
        ldx pointer
        ldy pointer + 1
        sec
        bcs +
; Programs a byte in the present bank. In: A = byte, X/Y = address. Out: C set on failure.
write_flash
        stx saved_x
        sty saved_y
        clc
+       ror advances
        sta saved_a
        php
        sei
        lda bank
        sta BANK_REGISTER
        txa
        pha
        tya
        cmp #>ROMH
        bcc +
        ora #>ULTIMAX_ROMH
+       pha
        and #>ULTIMAX_ROMH
        ora #>FIRST_KEY_AT
        tay
        lda #PROGRAM
        jsr command
        pla
        tay
        pla
        tax
        lda saved_a
        jsr write_chip

; A busy chip toggles a bit at each read. In: A = what it should hold when it is done.
await_chip
        sta expected
-       jsr read_again
        sta status
        jsr read_again
        cmp status
        beq +
        and #TIMED_OUT
        beq -
+       jsr read_again
        ldx bank
        stx BANK_REGISTER
        cmp expected
        beq +
        lda #RESET
        jsr write_chip
        plp
        sec
        bcs leave
+       plp
        clc
        lda advances
        bpl leave
        bmi advance

; Reads at the pointer and moves it on. Out: A = byte, C set if the length had run out.
read_and_advance
        stx saved_x
        sty saved_y
        lda bank
        sta BANK_REGISTER
        jsr read_pointer
        sta saved_a
        sec
        lda length
        bne ++
        lda length + 1
        bne +
        lda length + 2
        beq advance
        dec length + 2
+       dec length + 1
++      dec length
        clc

advance php
        inc pointer
        bne moved
        inc pointer + 1
        lda pointer + 1
        and #>(ROMH - ROML - 1)
        bne moved
        lda pointer + 1
        ldx mode
        cpx #BOTH_CHIPS
        bne +
        cmp #>ROMH
        beq moved
        lda #>ROMH
+       sec
        sbc #>(ROMH - ROML)
        sta pointer + 1
        inc bank
moved   plp
leave   ldx saved_x
        ldy saved_y
        lda saved_a
        rts
