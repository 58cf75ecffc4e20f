"""The page's elements, in NiceGUI. Each part reads its studio in `refresh`, and holds no work of its own."""
