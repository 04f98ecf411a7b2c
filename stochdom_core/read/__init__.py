"""From what people type or save to checked inputs. Nothing here does statistics."""
