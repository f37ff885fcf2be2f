/* Runs the firmware on simavr's ATtiny13.
 *
 * usage: chip FIRMWARE.hex < noise
 * Each byte of the noise becomes the low byte of one conversion. Prints the interrupt during
 * which PB0 first fell (0 if it never did), how often it changed, and the cycles per interrupt.
 */
#include <stdio.h>
#include <stdlib.h>

#include <simavr/avr_adc.h>
#include <simavr/avr_ioport.h>
#include <simavr/sim_avr.h>
#include <simavr/sim_hex.h>

enum { SUPPLY_MILLIVOLTS = 5000, ADC_VECTOR = 9, MOST_CYCLES_PER_INTERRUPT = 1000 };

static avr_t *avr;
static unsigned char noise[1 << 24];
static size_t noise_length, interrupts, fell_at, changes;
static avr_cycle_count_t first_interrupt, last_interrupt;
static uint32_t level;

static void supply_voltage(avr_irq_t *irq, uint32_t value, void *unused) {
    unsigned code = 512 + noise[interrupts];
    avr_raise_irq(avr_io_getirq(avr, AVR_IOCTL_ADC_GETIRQ, ADC_IRQ_ADC2),
                  (code * SUPPLY_MILLIVOLTS + 1022) / 1023);
}

static void count_interrupt(avr_irq_t *irq, uint32_t entered, void *unused) {
    if (!entered) return;
    last_interrupt = avr->cycle;
    if (++interrupts == 2) first_interrupt = avr->cycle; /* the first conversion is longer */
}

static void watch_output(avr_irq_t *irq, uint32_t value, void *unused) {
    if (value == level) return;
    level = value;
    changes++;
    if (!value && !fell_at) fell_at = interrupts;
}

int main(int count, char **arguments) {
    ihex_chunk_p pieces;
    int piece_count = count == 2 ? read_ihex_chunks(arguments[1], &pieces) : 0;
    if (piece_count <= 0) return 2;
    noise_length = fread(noise, 1, sizeof noise - 2, stdin);

    avr = avr_make_mcu_by_name("attiny13");
    avr_init(avr);
    avr->frequency = 1200000;
    avr->vcc = avr->avcc = avr->aref = SUPPLY_MILLIVOLTS;
    for (int i = 0; i < piece_count; i++)
        avr_loadcode(avr, pieces[i].data, pieces[i].size, pieces[i].baseaddr);
    avr_irq_register_notify(avr_io_getirq(avr, AVR_IOCTL_ADC_GETIRQ, ADC_IRQ_OUT_TRIGGER),
                            supply_voltage, NULL);
    avr_irq_register_notify(avr_get_interrupt_irq(avr, ADC_VECTOR) + AVR_INT_IRQ_RUNNING,
                            count_interrupt, NULL);
    avr_irq_register_notify(avr_io_getirq(avr, AVR_IOCTL_IOPORT_GETIRQ('B'), 0),
                            watch_output, NULL);

    while (interrupts <= noise_length) {
        if (avr_run(avr) == cpu_Crashed) return 1;
        if (avr->cycle - last_interrupt > MOST_CYCLES_PER_INTERRUPT) return 1;
    }
    printf("%zu %zu %.1f\n", fell_at, changes,
           (double)(last_interrupt - first_interrupt) / (interrupts > 2 ? interrupts - 2 : 1));
    return 0;
}
