package hands

// macKeys are the virtual key codes of Carbon's Events.h. Insert is the Help key there.
var macKeys = map[Key]uint16{
	"F1": 0x7a, "F2": 0x78, "F3": 0x63, "F4": 0x76, "F5": 0x60, "F6": 0x61, "F7": 0x62, "F8": 0x64, "F9": 0x65, "F10": 0x6d,
	"F11": 0x67, "F12": 0x6f, "F13": 0x69, "F14": 0x6b, "F15": 0x71, "F16": 0x6a, "F17": 0x40, "F18": 0x4f, "F19": 0x50, "F20": 0x5a,
	Insert: 0x72, RightCtrl: 0x3e,
}

func hasKey(k Key) bool {
	_, ok := macKeys[k]
	return ok
}
