package ui

// These call an intent or a hook, unless it is nil.

func report[T any](intent func(T), value T) {
	if intent != nil {
		intent(value)
	}
}

func report2[A, B any](intent func(A, B), a A, b B) {
	if intent != nil {
		intent(a, b)
	}
}

func signal(intent func()) {
	if intent != nil {
		intent()
	}
}
