"""Prints customers.csv: made-up amounts of three kinds of customer, 1% of them typed in cents."""

import math
import random

# Share, and the typical yearly spend, basket and minutes on the site.
KINDS = [(0.55, 60, 25, 8), (0.3, 900, 30, 90), (0.15, 5000, 400, 25)]


def main() -> None:
    draw = random.Random(1)
    print("customer,spend,basket,minutes")
    for index in range(1, 1501):
        _, *typical = draw.choices(KINDS, [kind[0] for kind in KINDS])[0]
        wealth = draw.gauss(0, 0.3)
        spend, basket, minutes = (each * math.exp(wealth + draw.gauss(0, 0.4)) for each in typical)
        if index % 100 == 0:
            spend, basket = 100 * spend, 100 * basket
        print(f"C-{index:04d},{spend:.2f},{basket:.2f},{minutes:.1f}")


if __name__ == "__main__":
    main()
