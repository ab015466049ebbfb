"""A rough metal for Mitsuba 3 that keeps the light which meets a second facet, as none of its own does.

It is made of Mitsuba's facets, and finds the light that one bounce loses by sampling them (Turquin 2019).
"""

from typing import Any

import drjit as dr
import mitsuba as mi
import numpy as np

# The cosines of the view at which the loss is found, and the samples along a side of the square for each.
COSINES = np.linspace(1e-3, 1.0, 129)
SIDE = 128


class Metal(mi.BSDF):
    def __init__(self, properties: mi.Properties) -> None:
        super().__init__(properties)
        self.m_flags = mi.BSDFFlags.GlossyReflection | mi.BSDFFlags.FrontSide
        self.m_components = [self.m_flags]
        self.albedo = mi.Color3f(*properties["albedo"])
        self.facets = mi.MicrofacetDistribution(mi.MicrofacetType.GGX, properties["roughness"] ** 2, True)
        self.energy = mi.Float([self.energy_at(float(cosine)) for cosine in COSINES])

    def one_bounce(self, view: Any, light: Any) -> tuple[Any, Any]:
        """What white facets return, times the cosine, and the density with which `light` is drawn."""
        half = dr.normalize(view + light)
        seen, lit = self.facets.smith_g1(view, half), self.facets.smith_g1(light, half)
        density = self.facets.eval(half) * seen / (4 * view.z)
        is_above = (view.z > 0) & (light.z > 0) & (seen > 0)
        return dr.select(is_above, density * lit / (seen + lit - seen * lit), 0), dr.select(is_above, density, 0)

    def energy_at(self, cosine: float) -> float:
        grid = (dr.arange(mi.Float, SIDE) + 0.5) / SIDE
        view = mi.Vector3f(dr.opaque(mi.Float, (1 - cosine**2) ** 0.5), 0, dr.opaque(mi.Float, cosine))
        facet, _ = self.facets.sample(view, mi.Point2f(*dr.meshgrid(grid, grid)))
        value, density = self.one_bounce(view, mi.reflect(view, facet))
        return float(dr.mean(dr.select(density > 0, value / density, 0))[0])

    def eval_pdf(self, context: Any, point: Any, light: Any, active: Any) -> tuple[Any, Any]:
        value, density = self.one_bounce(point.wi, light)
        place = dr.clip(point.wi.z, 0, 0.9999) * (len(COSINES) - 1)
        low, high = (dr.gather(mi.Float, self.energy, mi.UInt32(place) + step, active) for step in (0, 1))
        gain = 1 + self.albedo * (1 / dr.lerp(low, high, place - dr.floor(place)) - 1)
        fresnel = dr.lerp(self.albedo, 1, (1 - dr.dot(light, dr.normalize(point.wi + light))) ** 5)
        return dr.select(density > 0, value * fresnel * gain, 0), density

    def eval(self, context: Any, point: Any, light: Any, active: Any) -> Any:
        return self.eval_pdf(context, point, light, active)[0]

    def pdf(self, context: Any, point: Any, light: Any, active: Any) -> Any:
        return self.one_bounce(point.wi, light)[1]

    def sample(self, context: Any, point: Any, _: Any, pair: Any, active: Any) -> tuple[Any, Any]:
        drawn = mi.BSDFSample3f()
        drawn.wo = mi.reflect(point.wi, self.facets.sample(point.wi, pair)[0])
        value, drawn.pdf = self.eval_pdf(context, point, drawn.wo, active)
        drawn.eta, drawn.sampled_component, drawn.sampled_type = 1.0, 0, +mi.BSDFFlags.GlossyReflection
        return drawn, dr.select(drawn.pdf > 0, value / drawn.pdf, 0)
