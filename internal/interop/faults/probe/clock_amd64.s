//go:build interop && linux

#include "textflag.h"

GLOBL kernel<>(SB), NOPTR, $8

// shifted is clock_gettime, by C's convention: the clock in DI and the timespec in SI. CLOCK_REALTIME is 0.
TEXT shifted<>(SB), NOSPLIT|NOFRAME, $0
	MOVQ  kernel<>(SB), AX
	TESTL DI, DI
	JEQ   wall
	JMP   AX

wall:
	PUSHQ SI
	CALL  AX
	POPQ  SI
	MOVQ  ·shiftSeconds(SB), CX
	ADDQ  CX, (SI)
	RET

TEXT ·hook(SB), NOSPLIT, $0-0
	MOVQ runtime·vdsoClockgettimeSym(SB), AX
	MOVQ AX, kernel<>(SB)
	LEAQ shifted<>(SB), AX
	MOVQ AX, runtime·vdsoClockgettimeSym(SB)
	RET
