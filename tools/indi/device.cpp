// SPDX-License-Identifier: GPL-2.0-only
//
// The device's properties, and what clients ask of them.

#include <cmath>
#include <cstring>

#include "device.hpp"

namespace {

enum { DEVICE, GAINS };
enum { OFFSET_X, OFFSET_Y, COLOURS };

// libindi finds its devices by their constructors. This one is never destroyed, since libindi
// calls exit() from any thread when its server goes. The driver then lowers the supplies.
OptoCcd *const device = new OptoCcd;

const char *nameOf(INDI::CCDChip::CCD_FRAME type)
{
	switch (type) {
	case INDI::CCDChip::BIAS_FRAME:
		return "Bias";
	case INDI::CCDChip::DARK_FRAME:
		return "Dark";
	case INDI::CCDChip::FLAT_FRAME:
		return "Flat";
	default:
		return "Light";
	}
}

}

OptoCcd::OptoCcd()
{
	unsigned int major = 0, minor = 0;

	sscanf(OPTO_VERSION, "%u.%u", &major, &minor);
	setVersion(major, minor);

	cam.warn_data = this;
	cam.warn = [](void *self, const char *text) {
		DEBUGFDEVICE(static_cast<OptoCcd *>(self)->getDeviceName(),
			     INDI::Logger::DBG_WARNING, "%s", text);
	};
}

const char *OptoCcd::getDefaultName()
{
	return "KAI-29050";
}

bool OptoCcd::initProperties()
{
	const char *name = getDeviceName();

	INDI::CCD::initProperties();
	SetCCDCapability(CCD_CAN_ABORT | CCD_CAN_BIN | CCD_CAN_SUBFRAME);
	addCaptureFormat({ "INDI_RAW", "Raw", 16, true });
	addDebugControl();
	addConfigurationControl();

	PrimaryCCD.setMinMaxStep("CCD_EXPOSURE", "CCD_EXPOSURE_VALUE", CAMERA_SHORTEST_S,
				 CAMERA_LONGEST_S, 1, false);
	for (const char *element : { "HOR_BIN", "VER_BIN" })
		PrimaryCCD.setMinMaxStep("CCD_BINNING", element, 1, CAMERA_MOST_BINNING, 1, false);

	// Every image fits, so libindi never reads beyond it, whatever a client changes meanwhile.
	PrimaryCCD.setFrameBufferSize(CAMERA_WIDTH * CAMERA_HEIGHT * sizeof(uint16_t));

	uri[0].fill("URI", "URI (empty: local)", "");
	uri.fill(name, "OPTO_URI", "Board", CONNECTION_TAB, IP_RW, 60, IPS_IDLE);

	options[DEVICE].fill("DEVICE", "Camera, if several", "");
	options[GAINS].fill("GAINS", "File of gains", "");
	options.fill(name, "OPTO_OPTIONS", "Camera", CONNECTION_TAB, IP_RW, 60, IPS_IDLE);

	// libindi's own properties of these two names can be written, and are saved.
	temperature[0].fill("CCD_TEMPERATURE_VALUE", "Temperature (C)", "%5.2f", -100, 100, 0, 0);
	temperature.fill(name, "CCD_TEMPERATURE", "Temperature", MAIN_CONTROL_TAB, IP_RO, 60,
			 IPS_OK);

	pattern[OFFSET_X].fill("CFA_OFFSET_X", "X Offset", "0");
	pattern[OFFSET_Y].fill("CFA_OFFSET_Y", "Y Offset", "0");
	pattern[COLOURS].fill("CFA_TYPE", "Filter", "");
	pattern.fill(name, "CCD_CFA", "Bayer Info", IMAGE_INFO_TAB, IP_RO, 60, IPS_OK);

	return true;
}

void OptoCcd::ISGetProperties(const char *dev)
{
	INDI::CCD::ISGetProperties(dev);
	defineProperty(uri);
	defineProperty(options);

	if (hasLoadedAddress)
		return;

	loadConfig(true, uri.getName());
	loadConfig(true, options.getName());
	hasLoadedAddress = true;
}

bool OptoCcd::ISNewText(const char *dev, const char *name, char *texts[], char *names[], int n)
{
	for (INDI::PropertyText *property : { std::addressof(uri), std::addressof(options) }) {
		if (!dev || strcmp(dev, getDeviceName()) || !property->isNameMatch(name))
			continue;

		bool isTaken = property->update(texts, names, n);

		property->setState(isTaken ? IPS_OK : IPS_ALERT);
		property->apply();
		if (isTaken && hasLoadedAddress)
			saveConfig(true, name);

		return true;
	}

	return INDI::CCD::ISNewText(dev, name, texts, names, n);
}

bool OptoCcd::saveConfigItems(FILE *file)
{
	uri.save(file);
	options.save(file);

	return INDI::CCD::saveConfigItems(file);
}

bool OptoCcd::Connect()
{
	connectedUri = uri[0].getText();
	connectedDevice = options[DEVICE].getText();
	connectedGains = options[GAINS].getText();

	if (!openCamera()) {
		LOGF_ERROR("%s", cam.error);
		return false;
	}

	wholePattern = cam.bayer_pattern;
	hasThermometer = !std::isnan(cam.celsius);
	temperature[0].setValue(cam.celsius);

	return true;
}

bool OptoCcd::Disconnect()
{
	if (worker.joinable()) {
		Lock lock(mutex);

		if (awaited)
			PrimaryCCD.setExposureFailed();
		AbortExposure();
		quitting = true;
		lock.unlock();

		wake.notify_all();
		worker.join();
	}

	camera_close(&cam);

	return true;
}

bool OptoCcd::updateProperties()
{
	INDI::CCD::updateProperties();

	if (!isConnected()) {
		if (hasThermometer)
			deleteProperty(temperature.getName());
		if (!wholePattern.empty())
			deleteProperty(pattern.getName());
		return true;
	}

	// With that, libindi starts the next exposure while this image is still in the buffer.
	deleteProperty("CCD_FAST_TOGGLE");
	deleteProperty("CCD_FAST_COUNT");

	SetCCDParams(CAMERA_WIDTH, CAMERA_HEIGHT, 16, cam.pitch_um, cam.pitch_um);
	if (hasThermometer)
		defineProperty(temperature);
	if (!wholePattern.empty())
		defineProperty(pattern);
	showPattern();

	if (!worker.joinable()) {
		quitting = false;
		worker = std::thread(&OptoCcd::work, this);
	}

	return true;
}

bool OptoCcd::ISNewNumber(const char *dev, const char *name, double values[], char *names[], int n)
{
	// libindi marks an exposure as busy after it has been queued, and the worker must not end
	// it before then.
	Lock lock(mutex);

	// libindi reads two factors, however many a client has sent.
	if (n == 1 && !strcmp(name, "CCD_BINNING")) {
		char across[] = "HOR_BIN", down[] = "VER_BIN", *both[] = { across, down };
		double factors[] = { values[0], values[0] };

		return INDI::CCD::ISNewNumber(dev, name, factors, both, 2);
	}

	return INDI::CCD::ISNewNumber(dev, name, values, names, n);
}

camera_frame OptoCcd::chosenFrame()
{
	return { PrimaryCCD.getSubX(), PrimaryCCD.getSubY(), PrimaryCCD.getSubW(),
		 PrimaryCCD.getSubH(), PrimaryCCD.getBinX() };
}

void OptoCcd::showPattern()
{
	char colours[5];

	if (wholePattern.empty())
		return;

	camera_pattern_at(wholePattern.c_str(), chosenFrame(), colours);
	pattern[COLOURS].setText(colours);
	pattern.apply();
}

// libindi gives an image the size that the frame has when the image arrives.
bool OptoCcd::refusesChange()
{
	Lock lock(mutex);

	if (awaited)
		LOG_ERROR("The frame and the binning cannot change during an exposure.");

	return awaited;
}

bool OptoCcd::UpdateCCDFrame(int x, int y, int width, int height)
{
	if (width > CAMERA_WIDTH - x || height > CAMERA_HEIGHT - y) {
		LOGF_ERROR("The frame must lie within %dx%d pixels.", CAMERA_WIDTH, CAMERA_HEIGHT);
		return false;
	}
	if (refusesChange())
		return false;

	PrimaryCCD.setFrame(x, y, width, height);
	showPattern();

	return true;
}

bool OptoCcd::UpdateCCDBin(int across, int down)
{
	if (across != down || across < 1 || across > CAMERA_MOST_BINNING) {
		LOGF_ERROR("The binning must be square, from 1x1 to %dx%d.", CAMERA_MOST_BINNING,
			   CAMERA_MOST_BINNING);
		return false;
	}
	if (refusesChange())
		return false;

	PrimaryCCD.setBin(across, down);
	showPattern();

	return true;
}

bool OptoCcd::StartExposure(float asked)
{
	Lock lock(mutex);
	camera_frame frame = chosenFrame();
	char digits[32];
	double seconds;

	// As a float, 0.3 s would be a tick of the camera's clock longer.
	snprintf(digits, sizeof(digits), "%.7g", asked);
	seconds = atof(digits);

	if (!isConnected())
		return false;

	if (frame.width < frame.binning || frame.height < frame.binning) {
		LOG_ERROR("The frame is smaller than one binned pixel.");
		return false;
	}

	awaited = ++lastNumber;
	queued = { awaited, frame, seconds, nameOf(PrimaryCCD.getFrameType()) };
	PrimaryCCD.setExposureDuration(seconds);
	wake.notify_all();

	return true;
}

bool OptoCcd::AbortExposure()
{
	Lock lock(mutex);

	awaited = 0;
	queued.reset();

	return true;
}

#if INDI_VERSION_MAJOR < 2

void OptoCcd::addFITSKeywords(INDI::CCDChip *chip)
{
	fitsfile *file = *chip->fitsFilePointer();
	int status = 0;

	INDI::CCD::addFITSKeywords(chip);

	for (const card *c = imageCards.card; c < imageCards.card + imageCards.count; c++) {
		if (c->type == CARD_TEXT)
			fits_update_key_str(file, c->key, c->text, c->comment, &status);
		else if (c->type == CARD_WHOLE)
			fits_update_key_lng(file, c->key, c->number, c->comment, &status);
		else
			fits_update_key_dbl(file, c->key, c->number, -12, c->comment, &status);
	}

	endExposure(imageNumber);
}

#else

// A later record of a name replaces an earlier one.
void OptoCcd::addFITSKeywords(INDI::CCDChip *chip, std::vector<INDI::FITSRecord> &records)
{
	INDI::CCD::addFITSKeywords(chip, records);

	for (const card *c = imageCards.card; c < imageCards.card + imageCards.count; c++) {
		if (c->type == CARD_TEXT)
			records.emplace_back(c->key, c->text, c->comment);
		else if (c->type == CARD_WHOLE)
			records.emplace_back(c->key, static_cast<int64_t>(c->number), c->comment);
		else
			records.emplace_back(c->key, c->number, 12, c->comment);
	}

	endExposure(imageNumber);
}

#endif
