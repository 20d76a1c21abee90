/* An Arduino, emulated by simavr, with I2C devices that accept every byte.
 *
 *   board CHIP FLASH_IMAGE BOOT_ADDRESS SCRIPT
 *
 * Without a bootloader (address 0) it runs SCRIPT. Each line, "TICK VERB [ARGUMENT]", acts in the
 * middle of that tick, so a command is read by the next one:
 *   send HEX    bytes for the serial port       plug N, unplug N   the I2C device at address N
 *   hang        the program enters a loop       jam                the I2C port stops answering
 *   reset       the reset button                end
 * It prints events, as "KIND CYCLE ...": tick, done, uart BYTE, i2c HEX, pin PORT BIT LEVEL, and
 * at the end stack BYTES.
 *
 * With a bootloader it also serves a pseudo-terminal, whose path it prints first, until its input
 * closes. Opening the terminal resets the chip, as DTR does. "0 cut N" pulls the cable out after N
 * bytes, and "0 stuck N" makes that byte of flash read as 0.
 */
#define _GNU_SOURCE
#include <fcntl.h>
#include <poll.h>
#include <simavr/avr_extint.h>
#include <simavr/avr_ioport.h>
#include <simavr/avr_twi.h>
#include <simavr/avr_uart.h>
#include <simavr/sim_avr.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/inotify.h>
#include <termios.h>
#include <time.h>
#include <unistd.h>

#define CLOCK 16000000
#define MILLISECOND (CLOCK / 1000)
#define GPIOR0 0x3E
#define EVENT(kind, format, ...) \
    printf(kind " %llu " format "\n", (unsigned long long)avr->cycle, __VA_ARGS__)

static avr_t *avr;
static FILE *script;
static long tick = -1, cut = -1, stuck = -1;
static avr_cycle_count_t act_at, last_tick;
static int terminal = -1, running = 1, jammed, uart_full;
static unsigned char plugged[128], input[1 << 16];
static size_t input_start, input_end;
static char message[1024];

static avr_irq_t *uart(int irq) { return avr_io_getirq(avr, AVR_IOCTL_UART_GETIRQ('0'), irq); }
static avr_irq_t *twi(int irq) { return avr_io_getirq(avr, AVR_IOCTL_TWI_GETIRQ(0), irq); }

static void on_marker(avr_t *chip, avr_io_addr_t address, uint8_t value, void *unused)
{
    if (terminal >= 0)
        return;
    if (value) {
        tick++;
        last_tick = avr->cycle;
        act_at = avr->cycle + 6 * MILLISECOND;
        EVENT("tick", "%ld", tick);
    } else {
        EVENT("done", "%ld", tick);
    }
}

static void on_uart(avr_irq_t *irq, uint32_t value, void *unused)
{
    const unsigned char byte = value;
    if (terminal < 0)
        EVENT("uart", "%u", value);
    else if (write(terminal, &byte, 1) < 0)
        return; /* nobody is reading */
}

static void on_flow(avr_irq_t *irq, uint32_t value, void *full) { uart_full = full && value; }

static void on_twi(avr_irq_t *irq, uint32_t value, void *unused)
{
    const avr_twi_msg_irq_t event = {.u.v = value};
    const int kind = event.u.twi.msg, address = event.u.twi.addr;
    if (kind & (TWI_COND_STOP | TWI_COND_START)) {
        if (*message && terminal < 0)
            EVENT("i2c", "%s", message);
        *message = 0;
    }
    if (!plugged[address >> 1] || !(kind & (TWI_COND_START | TWI_COND_WRITE)))
        return;
    const int byte = kind & TWI_COND_START ? address >> 1 : event.u.twi.data;
    if (strlen(message) < sizeof message - 3)
        sprintf(strchr(message, 0), "%02x", byte);
    avr_raise_irq(twi(TWI_IRQ_INPUT), avr_twi_irq_msg(TWI_COND_ACK, address, 1));
}

static void on_pin(avr_irq_t *irq, uint32_t value, void *port)
{
    if (terminal < 0)
        EVENT("pin", "%c %u %u", (int)(long)port, irq->irq, value & 1);
}

static void reset(void)
{
    uint32_t flags = 0; /* neither print, nor sleep while the program polls */
    avr_reset(avr);
    avr->data[0x54] = 2; /* MCUSR: a reset from outside */
    avr_ioctl(avr, AVR_IOCTL_UART_SET_FLAGS('0'), &flags);
    /* Or simavr would look at a low interrupt pin every cycle, though nothing listens to it. */
    for (int pin = 0; pin < EXTINT_COUNT; pin++)
        avr_extint_set_strict_lvl_trig(avr, pin, 0);
    input_start = input_end = uart_full = 0;
}

static void act(void)
{
    static char line[4096], verb[16], argument[4096];
    long when;
    while (*line || fgets(line, sizeof line, script)) {
        sscanf(line, "%ld %15s %4095s", &when, verb, argument);
        if (when > (tick < 0 ? 0 : tick))
            return;
        *line = 0;
        if (!strcmp(verb, "send"))
            for (char *hex = argument; *hex && input_end < sizeof input; hex += 2)
                sscanf(hex, "%2hhx", &input[input_end++]);
        else if (strstr(verb, "plug"))
            plugged[atoi(argument)] = *verb == 'p';
        else if (!strcmp(verb, "hang")) {
            while (!avr->sreg[S_I] || avr->interrupts.running_ptr)
                avr_run(avr);
            avr->pc = avr->flashend - 1;
            memcpy(avr->flash + avr->pc, "\xFF\xCF", 2); /* rjmp to itself */
        } else if (!strcmp(verb, "jam"))
            jammed = 1;
        else if (!strcmp(verb, "reset"))
            reset();
        else if (!strcmp(verb, "cut"))
            cut = atol(argument);
        else if (!strcmp(verb, "stuck"))
            stuck = atol(argument);
        else
            running = 0;
    }
}

static int open_terminal(void)
{
    struct termios raw;
    const int opens = inotify_init1(IN_NONBLOCK);
    terminal = posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK);
    if (terminal < 0 || grantpt(terminal) || unlockpt(terminal) || tcgetattr(terminal, &raw))
        exit(1);
    cfmakeraw(&raw);
    tcsetattr(terminal, TCSANOW, &raw);
    inotify_add_watch(opens, ptsname(terminal), IN_OPEN);
    puts(ptsname(terminal));
    fflush(stdout);
    return opens;
}

/* Once an emulated millisecond. The chip is paused while nobody has the terminal open. */
static void serve(int opens)
{
    static struct timespec due;
    struct timespec now;
    struct pollfd watched[] = {{0, POLLIN, 0}, {opens, POLLIN, 0}, {terminal, POLLIN, 0}};
    char events[4096];
    if (poll(watched, 3, 0) && watched[2].revents & POLLHUP)
        poll(watched, 2, -1);
    running = !watched[0].revents;
    if (read(opens, events, sizeof events) > 0)
        reset();
    if (input_start == input_end) {
        const ssize_t count = read(terminal, input, sizeof input);
        input_start = 0;
        input_end = count > 0 ? count : 0;
        if (cut >= 0 && (cut -= input_end) < 0)
            running = 0;
    }
    if (stuck >= 0)
        avr->flash[stuck] = 0;
    /* Never faster than real time, or the bootloader would give up before avrdude speaks. */
    clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &due, NULL);
    clock_gettime(CLOCK_MONOTONIC, &now);
    due.tv_sec = now.tv_sec + (now.tv_nsec + 900000) / 1000000000;
    due.tv_nsec = (now.tv_nsec + 900000) % 1000000000;
}

static void quiet(avr_t *chip, const int level, const char *format, va_list arguments) {}

int main(int count, char **words)
{
    avr_global_logger_set(quiet);
    FILE *image = count == 5 ? fopen(words[2], "rb") : NULL;
    if (!image || !(script = fopen(words[4], "r")) || !(avr = avr_make_mcu_by_name(words[1])))
        return 2;
    avr_init(avr);
    avr->frequency = CLOCK;
    avr->codeend = avr->flashend;
    avr->reset_pc = atol(words[3]);
    if (!fread(avr->flash, 1, avr->flashend + 1, image))
        return 2;
    reset();
    avr_register_io_write(avr, GPIOR0, on_marker, NULL);
    avr_irq_register_notify(uart(UART_IRQ_OUTPUT), on_uart, NULL);
    avr_irq_register_notify(uart(UART_IRQ_OUT_XON), on_flow, NULL);
    avr_irq_register_notify(uart(UART_IRQ_OUT_XOFF), on_flow, avr);
    avr_irq_register_notify(twi(TWI_IRQ_OUTPUT), on_twi, NULL);
    for (long port = 'A'; port <= 'L'; port++)
        for (int bit = 0; bit < 8; bit++) {
            avr_irq_t *pin = avr_io_getirq(avr, AVR_IOCTL_IOPORT_GETIRQ(port), bit);
            if (pin)
                avr_irq_register_notify(pin, on_pin, (void *)port);
        }
    const int opens = avr->reset_pc ? open_terminal() : -1;
    unsigned lowest = avr->ramend;
    act();
    for (avr_cycle_count_t next = 0; running;) {
        const int state = avr_run(avr);
        const unsigned stack = avr->data[R_SPL] | avr->data[R_SPH] << 8;
        if (state == cpu_Crashed || state == cpu_Done)
            return 3;
        /* A function's entry sets the pointer's high byte first: skip those two instructions. */
        const unsigned following = avr->flash[avr->pc] | avr->flash[avr->pc + 1] << 8;
        if (stack < lowest && following != 0xBE0F && (following & 0xFE0F) != 0xBE0D)
            lowest = stack;
        if (jammed)
            avr->data[0xBC] &= ~1; /* TWIE: no transfer gets any further */
        if (avr->cycle < next)
            continue;
        next = avr->cycle + MILLISECOND;
        if (opens >= 0)
            serve(opens);
        else if (avr->cycle - last_tick > 3 * CLOCK)
            return 4;
        else if (act_at && avr->cycle >= act_at)
            act_at = 0, act();
        while (input_start < input_end && !uart_full)
            avr_raise_irq(uart(UART_IRQ_INPUT), input[input_start++]);
    }
    EVENT("stack", "%u", avr->ramend - lowest);
    return 0;
}
