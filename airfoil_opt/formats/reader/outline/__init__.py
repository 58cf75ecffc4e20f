"""From points in any order and frame to a checked outline in Selig order at unit chord."""
