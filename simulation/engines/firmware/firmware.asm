; Relphi's failure firmware for the ATtiny13A. PB0 starts high and drops for good after a random,
; nearly exponential time. Assemble it with avra, and change a setting with -D:
;
;     avra -D TCONST=32 firmware.asm
;
; Pin 1  PB5  RESET: restarts the life        Pin 8  VCC, also the ADC's reference
; Pin 2  PB3  unused, pulled up               Pin 7  PB2  unused, pulled up
; Pin 3  PB4  ADC2: the noise source          Pin 6  PB1  unused, pulled up
; Pin 4  GND                                  Pin 5  PB0  output: high while the device works
;
; The ADC runs freely, and a conversion takes 13 x 16 processor cycles. With the factory fuses
; (9.6 MHz / 8) that is nominally 5,769 interrupts a second. The oscillator may be 10% off, so
; measure the rate and give it to Relphi as interrupt_hz.

.device ATtiny13A

.ifndef TCONST
.equ TCONST = 24            ; interrupts per generator step, 1 to 256
.endif
.ifndef TCPOM
.equ TCPOM = 13             ; generator steps per check, 1 to 256
.endif
.ifndef MATCH
.equ MATCH = 0xA7           ; the high byte that fails the device
.endif
.ifndef INITIAL_STATE
.equ INITIAL_STATE = 0      ; x at reset
.endif

.equ MULTIPLIER = 25173
.equ INCREMENT = 13849

.equ ADCL = 0x04
.equ ADCH = 0x05
.equ ADCSRA = 0x06
.equ ADMUX = 0x07
.equ DIDR0 = 0x14
.equ DDRB = 0x17
.equ PORTB = 0x18
.equ SPL = 0x3D
.equ RAM_END = 0x9F

.def scratch = r16
.def noise = r17
.def until_step = r18
.def until_check = r19
.def x_low = r20
.def x_high = r21
.def sum_low = r22
.def sum_high = r23
.def factor_low = r24
.def factor_high = r25

.org 0
    rjmp reset
.org 9
    rjmp conversion_done

reset:
    ldi scratch, RAM_END
    out SPL, scratch
    ldi scratch, 0b001111   ; PB0 high before it becomes an output, and the pull-ups
    out PORTB, scratch
    sbi DDRB, 0

    clr noise
    ldi until_step, low(TCONST)     ; 256 is loaded as 0, and wraps round
    ldi until_check, low(TCPOM)
    ldi x_low, low(INITIAL_STATE)
    ldi x_high, high(INITIAL_STATE)

    sbi DIDR0, 4            ; no digital input on ADC2
    ldi scratch, 2          ; ADC2 against VCC
    out ADMUX, scratch
    ldi scratch, 0b11101100 ; enable, start, run freely, interrupt, clock / 16
    out ADCSRA, scratch
    sei
idle:                       ; uses no register or flag, so the interrupt saves none
    rjmp idle

; The longest path is about 190 cycles and a conversion 208, so none is missed.
conversion_done:
    in scratch, ADCL
    lsr scratch
    rol noise
    in scratch, ADCH        ; reading it lets the ADC store its next result
    dec until_step
    brne return
    ldi until_step, low(TCONST)

    ; x = MULTIPLIER * x + INCREMENT + noise, by shifts and adds: the chip cannot multiply.
    mov sum_low, noise
    clr sum_high
    subi sum_low, low(-INCREMENT)
    sbci sum_high, high(-INCREMENT)
    ldi factor_low, low(MULTIPLIER)
    ldi factor_high, high(MULTIPLIER)
next_bit:
    lsr factor_high
    ror factor_low
    brcc double
    add sum_low, x_low
    adc sum_high, x_high
double:
    lsl x_low
    rol x_high
    sbiw factor_low, 0
    brne next_bit
    movw x_low, sum_low

    dec until_check
    brne return
    ldi until_check, low(TCPOM)
    mov noise, x_high
    cpi noise, MATCH
    brne return
    cbi PORTB, 0            ; nothing but a reset sets it again
return:
    reti
