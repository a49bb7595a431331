from wrong_answers import wrong


@wrong("2.2", "von_neumann", says="overlap")
def overlapping_pairs(bits):
    return bits[:-1][bits[:-1] != bits[1:]]


@wrong("2.2", "von_neumann", says="second bits")
def the_second_bit(bits):
    return bits[1::2][bits[0::2] != bits[1::2]]


@wrong("2.2", "von_neumann", says="Drop the pairs")
def every_pair(bits):
    return bits[0::2]
