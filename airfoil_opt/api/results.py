"""Results to and from run folders. Coming through this package, a loaded one can draw itself."""

from airfoil_opt.run.saving import save_result
from airfoil_opt.storage.loading import load_result

__all__ = ["load_result", "save_result"]
